Route #1: 7 3 2
Route #2: 6 4
Cost 55
