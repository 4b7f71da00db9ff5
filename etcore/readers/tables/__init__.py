"""The one reader of tables: files to text, text to cells, and cells to records of weather and fluxes."""
