from django.apps import AppConfig


class CarnAccountsConfig(AppConfig):
    name = "settlement.carn"
    label = "carn_accounts"
