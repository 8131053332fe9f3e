"""How large input may be. Each limit is above real use, and is checked before the work."""

from s5hazard.core.phrases import phrase

MOST_FILE_BYTES = 2_000_000_000
MOST_RECORD_FILE_BYTES = 500_000_000
MOST_SAMPLES = 5_000_000
MOST_SITES = 1_000_000
MOST_DESIGN_SITES = 20_000
MOST_BUILDING_CLASSES = 100
MOST_BUILDING_ROWS = 500_000
MOST_GRID_NODES = 2_000_000
MOST_TABLE_CELLS = 100_000_000
MOST_WORKBOOK_CELLS = 10_000_000
DEEPEST_ZIP = 3
DEEPEST_XML = 100

_ZIP_RATIO, _ZIP_FREE_BYTES = 100, 200_000_000
ZIP_RULE = phrase(
    "over {size_mb:g} MB and over {ratio} times its size",
    size_mb=_ZIP_FREE_BYTES / 1e6,
    ratio=_ZIP_RATIO,
)


def most_unpacked_bytes(packed_bytes: int) -> int:
    """Return how far a zip may unpack. Real records and workbooks pack 3 to 20 times."""
    return max(_ZIP_FREE_BYTES, _ZIP_RATIO * packed_bytes)
