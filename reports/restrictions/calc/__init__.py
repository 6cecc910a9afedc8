"""The indicative CARN of a day, and the restriction costs of one that was published without them."""
