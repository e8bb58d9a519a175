"""One offline HTML page with the verdict, tables and plots of a fit."""
