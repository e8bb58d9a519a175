"""Read one or two numeric columns from CSV, TSV, space-separated text or a workbook."""

from esn2core.samples.body import MAX_ROWS
from esn2core.samples.reading import MAX_BYTES, read_sample, read_table
from esn2core.samples.table import Sample, Table

__all__ = ["MAX_BYTES", "MAX_ROWS", "Sample", "Table", "read_sample", "read_table"]
