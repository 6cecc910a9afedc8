from django.apps import AppConfig


class OperatorGridsConfig(AppConfig):
    name = "portal.operator_grids"
    label = "operator_grids"
