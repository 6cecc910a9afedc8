from django.apps import AppConfig


class CashConfig(AppConfig):
    name = "settlement.cash"
    label = "cash"
