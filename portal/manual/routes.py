"""Which section of the manual explains each page."""

from fnmatch import fnmatchcase

from portal.manual.guides import OF_ROLE

_SIGN_IN = "primeros-pasos#entrar-al-portal"
_USERS = "primeros-pasos#administrar-los-usuarios-de-su-organización"
_REGISTRIES = "primeros-pasos#consultar-los-registros eor#mantener-los-registros"
_AUDIT = "crie#auditar-el-mercado"
_OVERSIGHT = "crie#supervisar-la-operación"
_RESTRICTIONS = "publico#ver-quién-causó-los-costos-de-las-restricciones"
_OPEN_DATA = "publico#descargar-datos-abiertos"
_MEASURES = "publico#consultar-emergencias-y-prórrogas"
_STATEMENT = "agente#revisar-el-dter osom#revisar-el-dter-y-las-desviaciones"
_CORRECTIONS = "eor#corregir-por-resolución-y-verificar-las-cuentas"
_AUCTION = "publico#consultar-una-subasta"
_METERS = f"eor#administrar-la-medición {_OVERSIGHT}"

SECTIONS_OF_ROUTES = {
    "accounts:login accounts:code accounts:forgotten accounts:set-password": _SIGN_IN,
    "accounts:organisations accounts:rename accounts:*user* accounts:invite accounts:issue-link": _USERS,
    "accounts:audit": f"{_USERS} {_AUDIT}",
    "accounts:*": "primeros-pasos#proteger-su-cuenta",
    "web:desk": (
        "agente#su-día-en-el-mercado osom#su-día-en-el-mercado eor#ver-qué-falta-para-los-próximos-días "
        "crie#su-trabajo-en-el-portal"
    ),
    "web:search": "primeros-pasos#buscar-un-contrato-un-día-o-un-trámite",
    "web:api-docs": _OPEN_DATA,
    "web:* demo:*": "primeros-pasos#orientarse-en-el-escritorio-y-el-menú",
    "manual:*": "README#cómo-leer-las-guías",
    "notices:*": "primeros-pasos#recibir-avisos",
    "jobs:*": "primeros-pasos#seguir-una-tarea-larga",
    "filings:*": "primeros-pasos#seguir-un-trámite-y-sus-plazos",
    "registry:contracts": f"{_REGISTRIES} agente#registrar-un-contrato",
    "registry:*": _REGISTRIES,
    "networks:* regional:*": "primeros-pasos#consultar-los-registros eor#cargar-la-red",
    "days:*": "eor#fijar-los-parámetros-del-mercado",
    # The day.
    "submissions:contracts": "agente#declarar-sus-contratos",
    "submissions:type submissions:adopt": "agente#corregir-una-declaración-que-no-coincide",
    "submissions:offers": "agente#ofertar-energía",
    "submissions:several-days": "agente#enviar-varios-días-o-dejar-una-orden-permanente",
    "submissions:receipt*": "primeros-pasos#revisar-un-acuse-de-recibo",
    "submissions:*": (
        "agente#enviar-declaraciones-u-ofertas-en-un-archivo osom#enviar-archivos-propios-o-de-sus-agentes "
        "eor#enviar-datos-en-lugar-de-un-osom"
    ),
    "operator_grids:outages": "osom#informar-indisponibilidades",
    "operator_grids:national": "osom#enviar-el-predespacho-nacional",
    "operator_grids:agents": "osom#ver-qué-han-presentado-sus-agentes",
    "operator_grids:*": "osom#cambiar-un-límite-de-transferencia",
    "guarantees:*": "agente#revisar-su-garantía",
    "runs:reopen duty:home duty:extend duty:enter": "eor#prorrogar-o-reabrir-la-recepción",
    "runs:redispatch": "eor#hacer-un-redespacho",
    "runs:latest runs:results": "agente#saber-por-qué-se-redujo-un-contrato",
    "runs:*": f"publico#entender-de-dónde-sale-un-monto eor#ejecutar-y-publicar-el-predespacho {_AUDIT}",
    "schedules:interconnections*": "osom#leer-el-programa-de-sus-interconexiones",
    "schedules:*": "agente#leer-su-programa",
    "duty:*": _MEASURES,
    # Rights.
    "calls:*bid*": "agente#solicitar-derechos-en-una-subasta",
    "calls:clearing calls:verification calls:month calls:results": f"{_AUCTION} eor#asignar-y-publicar-los-derechos",
    "calls:award": f"{_AUCTION} agente#registrar-un-contrato",
    "calls:*": f"{_AUCTION} agente#solicitar-derechos-en-una-subasta eor#convocar-una-subasta",
    # Money.
    "statements:object*": "agente#objetar-una-línea-del-dter eor#responder-objeciones-y-emitir-el-dter-definitivo",
    "statements:daily statements:lines ledger:line": _STATEMENT,
    "statements:*": f"{_STATEMENT} eor#cerrar-el-mes {_AUDIT}",
    "ledger:*": f"{_STATEMENT} {_CORRECTIONS} {_AUDIT}",
    "cash:to-make cash:order cash:set-beneficiary": "eor#pagar-a-los-acreedores",
    "cash:*": "agente#pagar-y-cobrar eor#registrar-los-cobros",
    "carn:demand carn:base-charges": "osom#cargar-la-demanda-nacional eor#cerrar-el-mes",
    "carn:worksheet": "crie#valorar-derechos-asignados-en-exceso",
    "carn:import carn:order": _CORRECTIONS,
    "carn:*": f"{_RESTRICTIONS} crie#seguir-el-carn-de-cada-país",
    # Operations.
    "force_majeure:*": (
        "osom#invocar-fuerza-mayor eor#remitir-un-expediente-de-fuerza-mayor "
        "crie#resolver-un-expediente-de-fuerza-mayor"
    ),
    "emergencies:report*": _MEASURES,
    "emergencies:*": f"{_MEASURES} eor#registrar-una-emergencia-o-una-orden-de-seguridad",
    "disturbances:* autosave:*": f"osom#informar-una-perturbación eor#revisar-un-informe-de-perturbación {_OVERSIGHT}",
    "maintenance:*": f"osom#solicitar-un-mantenimiento eor#aprobar-un-mantenimiento {_OVERSIGHT}",
    "metering:point metering:*intervention* metering:*failure* metering:report-repair": (
        f"osom#reportar-una-falla-o-intervenir-un-medidor {_METERS}"
    ),
    "metering:upload* metering:month metering:readings": "osom#cargar-las-lecturas-de-los-medidores",
    "metering:*": f"osom#cargar-las-lecturas-de-los-medidores {_METERS}",
    "deviations:*": f"osom#revisar-el-dter-y-las-desviaciones eor#conciliar-las-desviaciones {_OVERSIGHT}",
    "quality:*": f"osom#evaluar-la-calidad-del-servicio {_OVERSIGHT}",
    "dispatches:*": "publico#consultar-un-despacho-con-las-reglas-de-2002 eor#despachar-con-las-reglas-de-2002",
    # The public.
    "dashboards:home": "publico#ver-cómo-va-el-mercado",
    "dashboards:map dashboards:prices dashboards:nodes": "publico#ver-los-precios-y-los-flujos-de-una-hora",
    "dashboards:carn": _RESTRICTIONS,
    "dashboards:*": "publico#usar-los-tableros",
    "explain:*": "publico#entender-de-dónde-sale-un-monto",
    "bundles:*": "publico#repetir-una-corrida-en-su-computadora",
    "opendata:* packages:list": _OPEN_DATA,
    "packages:* allocation_checks:*": "primeros-pasos#verificar-cifras-calculadas-fuera-del-portal",
    "scenarios:*": "primeros-pasos#probar-otras-reglas-o-límites",
}
"""Routes, and the sections that explain them. The first line that matches counts, so an app's `*` comes last.

Where a line has several sections, a reader gets the one in its role's guide, or else the first.
"""


def section_for(route: str, role: str, table: str = "") -> str | None:
    """The `guide#anchor` of a route for a role. The registries share their routes, so a `table` may have a line too."""
    names = (route, f"{route.partition(':')[0]}:{table}")
    for patterns, line in SECTIONS_OF_ROUTES.items():
        if any(fnmatchcase(name, pattern) for pattern in patterns.split() for name in names):
            sections = line.split()
            return next((each for each in sections if each.startswith(f"{OF_ROLE[role]}#")), sections[0])
    return None
