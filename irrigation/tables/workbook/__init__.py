"""What runs in the process that opens a workbook. Calamine gives the values, and the rest says how they are shown."""
