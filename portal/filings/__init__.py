"""What every filing shares: working days, deadlines, a timeline, private attachments and the inbox.

A filing is a procedure among the OS/OMs, EOR and CRIE, such as a disturbance report or a maintenance request. Its
docket is the record of it.
"""
