"""A plain model of one party's debts, which shares no code with the product. It walks day by day."""

from collections import Counter, defaultdict
from datetime import timedelta
from fractions import Fraction


def plain_model(debts, money, rates, start, end):
    """Each notice's principal paid, interest paid and amount unpaid; and the credit."""
    left, interest_paid, credit = {debt.number: debt.cents for debt in debts}, Counter(), 0
    exact = defaultdict(Counter)

    def interest_due(number):
        return sum(int(amount + Fraction(1, 2)) for amount in exact[number].values()) - interest_paid[number]

    def pay(numbers, cents):
        for number in numbers:
            interest = min(cents, interest_due(number))
            principal = min(cents - interest, left[number])
            interest_paid[number] += interest
            left[number] -= principal
            cents -= interest + principal
        return cents

    for day in (start + timedelta(k) for k in range((end - start).days + 1)):
        rate = [0, *(rate for first, rate in rates if first <= day)][-1]
        for debt in debts:
            if rate and day > debt.due_on:
                exact[debt.number][day.year, day.month] += Fraction(left[debt.number] * rate, 100_000 * 360)
        issued = [debt.number for debt in debts if debt.issued_on <= day]
        credit = pay(issued, credit) if credit else 0
        for move in money:
            if move.day == day:
                credit += pay([*(number for number in move.named if number in left), *issued], move.cents)
    rows = {n: (d.cents - left[n], interest_paid[n], left[n] + interest_due(n)) for d in debts for n in [d.number]}
    return rows, credit
