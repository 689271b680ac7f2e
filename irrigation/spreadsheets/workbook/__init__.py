"""XLSX, XLS and ODS, opened in a child process. Calamine gives the values, and the rest says how they are shown."""
