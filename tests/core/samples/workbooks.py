"""Write small workbooks. The xls and ods files hold only what a reader needs."""

import io
import struct
import zipfile

import openpyxl


def archive(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def edited(content, replacements, new_parts=None):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    for old, new in replacements.items():
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return archive(parts | (new_parts or {}))


def ods_row(values, rows=1, columns=1):
    cells = ""
    for value in values:
        cells += f'<table:table-cell table:number-columns-repeated="{columns}"'
        if isinstance(value, str):
            cells += f' office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        else:
            cells += (
                "/>" if value is None else f' office:value-type="float" office:value="{value}"/>'
            )
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


def ods(rows, below=""):
    body = f'<table:table table:name="s">{"".join(map(ods_row, rows))}{below}</table:table>'
    for tag in ("spreadsheet", "body", "document-content"):
        body = f"<office:{tag}>{body}</office:{tag}>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": body})


def record(kind, layout="", *fields):
    data = struct.pack("<" + layout, *fields)
    return struct.pack("<HH", kind, len(data)) + data


def xls(rows, password=False):
    """BIFF8 records of one sheet, as the only stream of a compound file."""
    start, end = record(0x809, "HH12x", 0x600, 5), record(0x0A)
    if password:
        start += record(0x2F, "HHH48x", 1, 1, 1)
    stream = start + record(0x85, "IHBB1s", len(start) + 13 + len(end), 0, 1, 0, b"s") + end
    stream += record(0x809, "HH12x", 0x600, 0x10)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if isinstance(cell, str):
                stream += record(0x204, f"4HB{len(cell)}s", i, j, 0, len(cell), 0, cell.encode())
            else:
                stream += record(0x203, "3Hd", i, j, 0, cell)
    assert len(stream + end) <= 4096
    return compound_file((stream + end).ljust(4096, b"\0"))


def compound_file(stream):
    """Sector 0 is the allocation table, 1 the directory, and 2 to 9 the stream."""

    def entry(name, kind, child, first, size):
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, first, size)
        return struct.pack("<64sHBB3i36xiQ", *fields)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    table = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(stream))
    sectors = header.ljust(512, b"\xff"), table.ljust(512, b"\xff"), directory.ljust(512, b"\0")
    return b"".join(sectors) + stream
