from django.apps import AppConfig


class RegionalConfig(AppConfig):
    name = "auctions.regional_network"
    label = "regional"
