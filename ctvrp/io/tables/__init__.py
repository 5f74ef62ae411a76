"""CSV files and workbooks as grids, whatever their columns mean."""
