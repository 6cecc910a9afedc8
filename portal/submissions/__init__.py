"""The files that agents and operators send for a day, their receipts, and the day's case that is built from them.

Every file is kept, but only some count, which is to say go into the clearing. `current_files` decides which.
"""
