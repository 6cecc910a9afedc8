from settlement.metering import failures, months, register


def tick() -> None:
    failures.flag_overdue()
    months.open_returns()
    register.call_for_reviews()
