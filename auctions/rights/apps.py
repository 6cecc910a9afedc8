from django.apps import AppConfig


class CallsConfig(AppConfig):
    name = "auctions.rights"
    label = "calls"
