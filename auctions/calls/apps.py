from django.apps import AppConfig


class CallsConfig(AppConfig):
    name = "auctions.calls"
