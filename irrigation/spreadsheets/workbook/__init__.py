"""XLSX, XLS and ODS, opened in a process apart. Calamine gives the values, and the rest says how they are shown."""
