"""An analysis as people read it: the verdict, the summary and the printed form."""
