"""The rule behind each calculation, and where it is written."""

from portal.text import Text

_TRIAL = Text(
    "As EOR settled it in its report on the trial of resolution CRIE-50-2020, sections 2.2.2 and 2.4.2.",
    "Según lo concilió el EOR en su informe del periodo indicativo de la resolución CRIE-50-2020, secciones "
    "2.2.2 y 2.4.2.",
)


def _as_settled(en: str, es: str) -> Text:
    return Text(f"{en} {_TRIAL.en}", f"{es} {_TRIAL.es}")


TPNC = _as_settled(
    "Energy outside a contract's commitment is bought or sold at the price of its node.",
    "La energía no comprometida en contrato se compra o se vende al precio de su nodo.",
)
CMORC = _as_settled(
    "The party that a contract names pays the price difference between its nodes on the final declared energy.",
    "La parte que el contrato designa paga la diferencia de precios entre sus nodos sobre la energía declarada final.",
)
OLDER_RENT = _as_settled(
    "A right called before 1 November 2020 earns the price difference on all of its MW, whether declared or not.",
    "Un derecho convocado antes del 1 de noviembre de 2020 gana la diferencia de precios sobre toda su potencia, "
    "se declare o no.",
)
NEWER_RENT = _as_settled(
    "A right called from 1 November 2020 earns the price difference only on its contract's final declared energy.",
    "Un derecho convocado desde el 1 de noviembre de 2020 gana la diferencia de precios solo sobre la energía "
    "declarada final de su contrato.",
)
REFUNDS = {
    "none": Text(
        "Refunds begin with resolution CRIE-50-2020 (RMER, Libro III, 8.7.3).",
        "Los reintegros comienzan con la resolución CRIE-50-2020 (RMER, Libro III, 8.7.3).",
    ),
    "first": Text(
        "RMER, Libro III, 8.7.3, as resolution CRIE-50-2020 first issued it: a cut is refunded when the rent is a "
        "credit to the holder and some required energy remains.",
        "RMER, Libro III, 8.7.3, según el texto original de la resolución CRIE-50-2020: la reducción se reintegra "
        "cuando la renta es un abono al titular y queda energía requerida.",
    ),
    "amended": Text(
        "RMER, Libro III, 8.7.3, of resolution CRIE-50-2020 with the amendment proposed in October 2020: a cut is "
        "refunded from the compensation account unless the rent is a charge to the holder.",
        "RMER, Libro III, 8.7.3, de la resolución CRIE-50-2020 con la modificación propuesta en octubre de 2020: la "
        "reducción se reintegra de la Cuenta General de Compensación salvo que la renta sea un cargo al titular.",
    ),
}
REDUCTIONS = {
    "all": Text(
        "RMER, Libro II, A3.4.4.2, under resolution CRIE-50-2020: any line or transfer limit can cut firm contracts. "
        "How losses enter the factor is Istmo's choice.",
        "RMER, Libro II, A3.4.4.2, según la resolución CRIE-50-2020: toda línea o límite de transferencia puede "
        "reducir contratos firmes. El trato de las pérdidas en el factor es una decisión de Istmo.",
    ),
    "totals": Text(
        "RMER, Libro II, A3.4.4.2, in the time of resolution CRIE-112-2018. Istmo takes it that only isolation and "
        "the six countries' totals then cut firm contracts, as in the example of resolution CRIE-39-2019.",
        "RMER, Libro II, A3.4.4.2, en la época de la resolución CRIE-112-2018. Istmo entiende que entonces solo el "
        "aislamiento y los totales de los seis países reducen contratos firmes, como en el ejemplo de la CRIE-39-2019.",
    ),
}
PRICE = Text(
    "A nodal price is the cost of one more MWh withdrawn there (transitional rules of 2002, annex H), with the losses "
    "of RMER, Libro III, D4.1.1 (resolution CRIE-50-2020). Joining the two is Istmo's choice.",
    "El precio nodal es el costo de retirar allí un MWh más (reglamento transitorio de 2002, anexo H), con las "
    "pérdidas del RMER, Libro III, D4.1.1 (resolución CRIE-50-2020). Unir ambos es una decisión de Istmo.",
)
TRANSFER_LIMIT = Text(
    "The twelve transfer limits (MCTP) and their signs are those of resolution CRIE-39-2019, annexes 1 and 2.",
    "Los doce límites de transferencia (MCTP) y sus signos son los de la resolución CRIE-39-2019, anexos 1 y 2.",
)
CVT = Text(
    "Resolution CRIE-39-2019, section IV, builds on each line's net CVT. This formula for it is Istmo's choice: it "
    "makes the books balance in every hour.",
    "La resolución CRIE-39-2019, sección IV, parte del CVT neto de cada línea. Esta fórmula es una decisión de Istmo: "
    "hace que las cuentas cuadren en cada hora.",
)
CARN = Text(
    "Procedure of resolution CRIE-39-2019: section IV assigns the CARN, and section V lists the exemptions.",
    "Procedimiento de la resolución CRIE-39-2019: la sección IV asigna el CARN y la sección V enumera los eximentes.",
)
RESTRICTION_COSTS = Text(
    "Since 1 November 2020 (resolution CRIE-50-2020) the compensation account bears these costs, and no rule assigns "
    "them. Putting them down to limits and countries is Istmo's choice, after resolution CRIE-39-2019, "
    "sections IV and V.",
    "Desde el 1 de noviembre de 2020 (resolución CRIE-50-2020) estos costos recaen en la Cuenta General de "
    "Compensación y ninguna regla los asigna. Atribuirlos a restricciones y países es una decisión de Istmo, que "
    "sigue las secciones IV y V de la resolución CRIE-39-2019.",
)
INDICATIVE_CARN = Text(
    "The procedure of resolution CRIE-39-2019 ended on 31 October 2020. Applying it to later days is Istmo's choice.",
    "El procedimiento de la resolución CRIE-39-2019 terminó el 31 de octubre de 2020. Aplicarlo a días posteriores es "
    "una decisión de Istmo.",
)
