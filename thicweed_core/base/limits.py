"""Sizes past which input is refused at once. All lie well above real use."""

MAX_SEQUENCES = 5_000_000
MAX_SEQUENCE_LENGTH = 100_000
MAX_TOTAL_BASES = 1_000_000_000
MAX_LINE_LENGTH = 1_000_000
MIN_WINDOW = 4
MAX_WINDOW = 1_000
MAX_KNOWN_MOTIFS = 50_000
MAX_MOTIF_FILE = 100_000_000  # characters
MAX_TITLE_LINES = 5  # of prose above a file's content
