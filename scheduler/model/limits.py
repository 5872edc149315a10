"""The largest case Blockout accepts. Within these limits no solver's arithmetic overflows."""

MAX_STREAMS = 12
MAX_UNITS = 8
MAX_HORIZON = 366
MAX_ROWS = 10_000  # in each list, such as the upliftments
MAX_DAY = 36_600  # rows may lie past the horizon, up to this day
MAX_QUANTITY = 10**9  # tonnes, or tonnes a day
MAX_PRICE = 10**9
MAX_YIELD_PERCENT = 1_000
MAX_NAME_LENGTH = 60  # streams and units
MAX_TITLE_LENGTH = 200  # the case's own name, and an upliftment's
MAX_LABEL_LENGTH = 20  # the unit of quantity, and the currency
MAX_DIP_PERCENT = 5  # of its capacity, by which a tank may open outside its limits
MAX_DATA_DEPTH = 20  # of the mappings and lists within `imports`
MAX_FILE_BYTES = 10 * 1024 * 1024
