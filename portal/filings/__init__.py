"""What every filing shares: working days, deadlines, a timeline, private attachments and the inbox."""
