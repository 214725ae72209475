"""What PyInstaller needs in order to make the program's folder."""
