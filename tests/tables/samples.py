"""Small sound files, typed out."""

from datetime import date

from portal.tables import day
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

EVERY_KIND = Schema(
    "sample",
    Text("Sample", "Muestra"),
    (
        day.PERIOD,
        day.NODE,
        day.NODES["name"],
        day.AREA,
        day.MW,
        day.OFFERS["price"],
        Column("amount_usd", Kind.USD, Text("Amount (USD)", "Monto (USD)"), optional=True),
        day.LINES["x_pu"],
        day.OFFERS["block"],
        day.LIMITS["exempt"],
        Column("date", Kind.DATE, Text("Date", "Fecha")),
        Column("month", Kind.MONTH, Text("Month", "Mes"), optional=True),
        Column("time", Kind.TIMESTAMP, Text("Time", "Hora"), optional=True),
    ),
    key=("period", "node"),
)
CLEAN = """period,node,name,area,mw,price,amount_usd,x_pu,block,exempt,date,month,time
0,0A,Peñón,CRI,1234.5,-12.25,1234567.89,0.0001,1,yes,2021-01-15,2021-01,2021-01-15 13:30:00
23,007,"Río, Sur",PAN,0.001,0,,-0.5,2,no,2021-02-03,,
"""
DECLARED = """first_period,last_period,contract,type,seller,injection_point,buyer,withdrawal_point,charge_payer,\
declared_mw,required_mw,pmax_1_mw,pmax_1_price,flex_side,flex_1_mw,flex_1_price
0,11,CF001,CF,1GDEMO01,1_1124_1,2DDEMO01,2_27211_1,i,40.5,30,,,i,40.5,61.25
12,23,CF001,CF,1GDEMO01,1_1124_1,2DDEMO01,2_27211_1,i,20,20,,,,,
8,8,,CNFFF,1GDEMO01,1_1710_892,3DDEMO01,3_3183_005,r,1250,0,12.5,7.75,,,
"""
LIMITS = """constraint,period,min_mw,max_mw,responsible_area,exempt,cause
IMP_TOT_SAL,7,-1300,160.5,ELS,no,Límite de importación
NICCRI,7,-0.353,0,CRI,yes,
"""
OUTAGES = """from_node,to_node,circuit,first_period,last_period,out_of_service,limit_forward_mw,limit_reverse_mw
1124,28161,0A,6,17,yes,,
3301,4403,1,0,23,no,120.5,1000
"""


def declaration(layout):
    said = read_declaration_file(DECLARED.encode(), "declared.csv")
    return write_declaration_file(layout, said.entries, said.blocks, operator="AMM-GT", date=date(2021, 1, 15))
