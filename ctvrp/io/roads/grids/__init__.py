"""Roads from the rows and columns of a CSV file or a workbook."""
