from django.apps import AppConfig


class NetworksConfig(AppConfig):
    name = "auctions.networks"
    label = "networks"
