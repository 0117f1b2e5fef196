"""Limits of size and magnitude. docs/formats.md lists them for users."""

FILE_BYTES = 256 * 2**20
JSON_DEPTH = 20
DIGITS = 60  # of a number as written, and of its exponent

TIME = 10**12
PROFIT = 10**18

JOBS = 2_000_000
MACHINES = 1_000_000

NIGHTS = 100_000
TARGETS = 1_000_000
NIGHT_SPAN = 10**6
FLEX_DENOMINATOR = 100
GRADES = 64

ITEMS = 30_000
PLATES = 100_000
LENGTH = 10**6
