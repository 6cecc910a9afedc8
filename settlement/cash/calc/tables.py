"""The bank's statement, as a table, and the file of payments to make."""

from portal.tables.schema import Column, Kind, Schema
from portal.text import Text


def _optional(name: str, kind: Kind, en: str, es: str, *aliases: str) -> Column:
    return Column(name, kind, Text(en, es), optional=True, aliases=aliases)


BANK_STATEMENT = Schema(
    "bank_statement",
    Text("Bank statement", "Extracto bancario"),
    (
        Column("date", Kind.DATE, Text("Date", "Fecha"), aliases=("Value date", "Fecha valor")),
        Column(
            "bank_reference",
            Kind.ID,
            Text("Bank's reference", "Referencia del banco"),
            aliases=("Referencia bancaria", "Documento", "Número de transacción", "Transaction ID", "Comprobante"),
        ),
        _optional("amount_usd", Kind.USD, "Amount (USD)", "Monto (USD)", "Importe"),
        _optional("credit_usd", Kind.USD, "Credit (USD)", "Crédito (USD)", "Abono", "Abonos", "Créditos", "Depósitos"),
        _optional("debit_usd", Kind.USD, "Debit (USD)", "Débito (USD)", "Cargo", "Cargos", "Débitos", "Retiros"),
        Column(
            "direction",
            Kind.CHOICE,
            Text("Credit or debit", "Crédito o débito"),
            optional=True,
            choices={
                "credit": ("Crédito", "C", "CR", "CRDT", "NC", "Abono", "Depósito"),
                "debit": ("Débito", "D", "DB", "DR", "DBIT", "ND", "Cargo", "Retiro"),
            },
            aliases=("Tipo", "Type", "D/C", "C/D", "Naturaleza"),
            in_spanish=True,
        ),
        _optional(
            "reference", Kind.TEXT, "Reference", "Referencia", "Concepto", "Descripción", "Description", "Detalle"
        ),
        _optional("name", Kind.TEXT, "Name", "Nombre", "Ordenante", "Contraparte", "Payer"),
        _optional("account", Kind.ID, "Account", "Cuenta", "Número de cuenta", "IBAN"),
        _optional("currency", Kind.ID, "Currency", "Moneda", "Divisa"),
    ),
)

TRANSFERS = Schema(
    "transfers",
    Text("Payments to make", "Pagos por hacer"),
    (
        Column("date", Kind.DATE, Text("Date", "Fecha")),
        Column("party", Kind.TEXT, Text("Party", "Participante")),
        Column("name", Kind.TEXT, Text("Beneficiary", "Beneficiario")),
        _optional("bank", Kind.TEXT, "Bank", "Banco"),
        _optional("bank_account", Kind.ID, "Account", "Cuenta"),
        Column("amount_usd", Kind.USD, Text("Amount (USD)", "Monto (USD)")),
        Column("currency", Kind.ID, Text("Currency", "Moneda")),
        Column("reference", Kind.TEXT, Text("Reference", "Referencia")),
    ),
)
