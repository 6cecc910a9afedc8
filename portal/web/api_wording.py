"""The words of the API's page: its introduction and groups in both languages, and each operation's summary in Spanish.

Names, and the descriptions that come from docstrings, are the same in either language.
"""

import tomllib
from pathlib import Path
from typing import Any

from portal.text import Text
from portal.web.language import language, say

INTRODUCTION = Text(
    "The API of the [Istmo portal](/). Routes under `public` are open to anyone, and [Open data](/open-data/) "
    "defines their columns. The others need `Authorization: Token TOKEN`, with a token from "
    "[My account](/account/).\n\nMW and USD are exact decimal strings, times are in UTC−6, and lists take `page` "
    "and `page_size`. Messages are in Spanish, or in English with `Accept-Language: en`.\n\n"
    "[En español](/api/docs/?lang=es)",
    "La API del [portal Istmo](/). Las rutas de `public` están abiertas a todos, y [Datos abiertos](/open-data/) "
    "define sus columnas. Las demás piden `Authorization: Token TOKEN`, con un token de [Mi cuenta](/account/).\n\n"
    "Los MW y los USD son cadenas decimales exactas, las horas están en UTC−6, y las listas aceptan `page` y "
    "`page_size`. Los mensajes salen en español, o en inglés con `Accept-Language: en`.\n\n"
    "Para probar una operación, ábrala y pulse **Try it out** y luego **Execute**. Se ejecuta de verdad, con su sesión "
    "o con el token que ponga en **Authorize**. Los nombres de las rutas y de los campos, y sus detalles, están en "
    "inglés.\n\n[In English](/api/docs/?lang=en)",
)


def wording() -> dict[str, dict[str, Any]]:
    """By group, which is the first part of an address: its title under `en` and `es`, and its operations' summaries."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def add_wording(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """drf-spectacular's hook: put the words of the current language into the finished schema."""
    groups, used = wording(), set()
    for address, operations in result["paths"].items():
        for method, operation in operations.items():
            used.add(group := operation["tags"][0])
            summary = groups.get(group, {}).get(f"{method.upper()} {address.removeprefix(f'/api/v1/{group}')}")
            if summary and language() == "es":
                operation["summary"] = summary
    result["info"]["description"] = say(INTRODUCTION)
    result["tags"] = [{"name": name, "description": groups.get(name, {}).get(language(), "")} for name in sorted(used)]
    return result
