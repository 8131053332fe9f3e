"""What every part needs: errors, units, tables, files and geodesy."""
