from portal.filings.deadlines import remind


def tick() -> None:
    remind()
