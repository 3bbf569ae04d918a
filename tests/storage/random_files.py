"""Writes a known table of made-up sales as some shop might, and tables that are no sales."""

import csv
import datetime as dt
import io
import random
from collections import Counter
from dataclasses import dataclass

from tests.storage.test_real_files import workbook

LANGUAGES = {
    "en": {
        "encodings": ["cp1252"],
        "items": "Rye loaf,Café latte,Cloud cake,Total yoghurt,Spring roll,No.5 bun,Day pie",
        "shops": "High Street,Harbour,Old Town",
        "date": "Date,sale_date,Day,TransactionDate,Order Date,visit_date,Business Day",
        "item": "Item,product_name,Menu Item,itemDescription,Product,coffee_name,Dish Name,Article",
        "sold": "Qty,units_sold,Quantity,counts,transaction_qty,Number Sold,Sales,Pieces Sold",
        "shop": "Store,store_id,Branch Name,sales_outlet_id,Site,Zone",
        "price": "Price,unit_price,Item Price,Price Each",
        "money": "Total,line_amount,Net Sales,Revenue",
        "receipt": "order_id,Receipt No,Invoice Number",
        "stray": "Weekday,Year,Month,Temperature,Customers,Payment Method,Notes",
        "total": "Total,Subtotal,{} Total",
        "dates": "%Y-%m-%d,%d/%m/%Y,%m/%d/%Y,%d %b %Y,%Y%m%d",
    },
    "de": {
        "encodings": ["cp1252"],
        "items": "Brötchen,Käsekuchen,Laugenbrezel,Tagessuppe,Nußecke,Sonnenbrot,Berliner",
        "shops": "Mitte,Südstadt,Bahnhof",
        "date": "Datum,Verkaufstag,Belegdatum,Tag",
        "item": "Artikel,Produktname,Artikelbezeichnung,Ware",
        "sold": "Menge,Anzahl,Stück,Verkaufte Menge,Absatz,Stk",
        "shop": "Filiale,Filialnummer,Standort,Laden",
        "price": "Einzelpreis,Preis,VK-Preis",
        "money": "Umsatz,Gesamtbetrag,Summe",
        "receipt": "Belegnummer,Bon-Nr",
        "stray": "Wochentag,Jahr,Monat,Temperatur,Kunden,Zahlungsart,Bemerkung",
        "total": "Summe,Gesamt,Summe {}",
        "dates": "%d.%m.%Y,%Y-%m-%d,%d.%m.%y",
    },
    "fr": {
        "encodings": ["cp1252"],
        "items": "Éclair,Baguette,Pain au chocolat,Plat du jour,Crème brûlée,Chausson,Flan",
        "shops": "Gare,Marché,République",
        "date": "Date,Date de vente,Jour",
        "item": "Article,Produit,Nom du produit,Libellé",
        "sold": "Quantité,Qté vendue,Qte,Unités vendues",
        "shop": "Magasin,Boutique,Code magasin",
        "price": "Prix unitaire,Prix,Prix TTC",
        "money": "Montant,Total TTC,CA",
        "receipt": "Ticket,Numéro de commande",
        "stray": "Jour de la semaine,Année,Mois,Température,Clients,Paiement,Remarque",
        "total": "Total,Sous-total,Total {}",
        "dates": "%d/%m/%Y,%Y-%m-%d,%d-%m-%Y",
    },
    "es": {
        "encodings": ["cp1252"],
        "items": "Piña colada,Empanada,Café solo,Menú del día,Churros,Tortilla,Jamón",
        "shops": "Centro,Playa,Estación",
        "date": "Fecha,Fecha de venta,Día",
        "item": "Producto,Artículo,Nombre del producto,Plato",
        "sold": "Cantidad,Unidades vendidas,Uds,Cant.",
        "shop": "Tienda,Sucursal,Código de tienda",
        "price": "Precio,Precio unitario,PVP",
        "money": "Importe,Total,Ingresos",
        "receipt": "Ticket,Número de factura",
        "stray": "Día de la semana,Año,Mes,Temperatura,Clientes,Método de pago,Notas",
        "total": "Total,Subtotal,Total {}",
        "dates": "%d/%m/%Y,%Y-%m-%d",
    },
    "ja": {
        "encodings": ["cp932", "euc_jp"],
        "items": "食パン,手巻 鮭,日替わり弁当,春雨サラダ,月見うどん,あんぱん,時雨煮,金時豆",
        "shops": "本店,駅前店,港店",
        "date": "日付,売上日付,営業日,販売年月日",
        "item": "商品名,品名,メニュー名称,販売商品",
        "sold": "販売数,数量,売上数量,販売食数,個数",
        "shop": "店舗,店舗コード,店舗名,店番号",
        "price": "単価,税込単価,販売価格",
        "money": "売上金額,金額,税込金額",
        "receipt": "伝票番号,レシート番号",
        "stray": "曜日,年,月,気温,客数,支払方法,備考",
        "total": "合計,小計,{}計",
        "dates": "%Y/%m/%d,%Y年%m月%d日,%Y-%m-%d,%Y%m%d",
    },
    "ko": {
        "encodings": ["cp949"],
        "items": "단팥빵,소금빵,아메리카노,김치찌개,월남쌈,꽈배기,약과",
        "shops": "강남점,홍대점,본점",
        "date": "날짜,판매일자,거래일자,일자",
        "item": "상품명,메뉴,제품명,메뉴이름",
        "sold": "수량,판매수량,판매량,개수",
        "shop": "매장,지점명,매장코드",
        "price": "단가,판매가격",
        "money": "매출액,금액",
        "receipt": "주문번호,영수증번호",
        "stray": "요일,연도,월,기온,고객수,결제수단,비고",
        "total": "합계,소계,{} 소계",
        "dates": "%Y-%m-%d,%Y.%m.%d,%Y년 %m월 %d일",
    },
    "zh": {
        "encodings": ["gbk"],
        "items": "月饼,豆沙包,蛋挞,宫保鸡丁,云吞,老婆饼,烧卖",
        "shops": "一号店,总店,西单店",
        "date": "日期,销售日期,交易日期",
        "item": "商品名称,菜品,单品名称,产品",
        "sold": "销量,数量,销售数量,份数",
        "shop": "门店,门店编号,店铺名称",
        "price": "单价,销售单价",
        "money": "销售额,金额",
        "receipt": "订单号,订单编号",
        "stray": "星期,年份,月份,气温,顾客数,支付方式,备注",
        "total": "合计,小计,{}小计",
        "dates": "%Y-%m-%d,%Y/%m/%d,%Y年%m月%d日",
    },
}
LANGUAGES["ru"] = LANGUAGES["en"] | {
    "encodings": ["cp1251", "koi8_r"],
    "items": "Батон,Пирожок с мясом,Борщ,Чай,Сырники,Блины",
}


@dataclass
class File:
    name: str
    data: bytes
    truth: dict  # (date, shop or None, item) → sold
    shown: list


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.language = self.random.choice(sorted(LANGUAGES))
        self.words = LANGUAGES[self.language]
        first = dt.date(2026, 1, 1) + dt.timedelta(days=self.random.randrange(330))
        self.days = [first + dt.timedelta(days=n) for n in range(self.random.randint(4, 30))]
        self.style = self.one("dates")

    def all(self, kind):
        return self.words[kind].split(",")

    def one(self, kind):
        return self.random.choice(self.all(kind))

    def maybe(self, chance):
        return self.random.random() < chance

    def strays(self, days):
        """Columns by header, with a value for each of these days."""
        by_day = {day: (self.random.randint(-3, 30), self.random.randint(80, 300)) for day in days}
        values = [
            [day.strftime("%a") for day in days],
            [day.year for day in days],
            [day.month for day in days],
            [by_day[day][0] for day in days],
            [by_day[day][1] for day in days],
            [self.random.choice(["cash", "card"]) for _ in days],
            [self.random.choice([""] * 9 + ["busy"]) for _ in days],
        ]
        pairs = list(zip(self.all("stray"), values, strict=True))
        return dict(self.random.sample(pairs, self.random.randint(0, 3)))

    def saved(self, rows, truth):
        if self.maybe(0.25):
            rows = [["Report"], [], *rows]
        if self.maybe(0.04):
            return File("a.xlsx", workbook({"Sheet1": rows}), truth, rows[:6])
        csv.writer(text := io.StringIO(), delimiter=self.random.choice(",,\t;")).writerows(rows)
        encoding = self.random.choice(
            ["utf-8", "utf-8-sig", "utf-16", *2 * self.words["encodings"]]
        )
        return File("a.csv", text.getvalue().encode(encoding), truth, [encoding, *rows[:6]])


def sales_file(seed):
    writer = Writer(seed)
    chance = writer.random
    items = chance.sample(writer.all("items"), chance.randint(2, 6))
    shop_header = writer.one("shop") if writer.maybe(0.3) else None
    shops = writer.all("shops") if writer.maybe(0.5) else ["1", "2", "7"]
    shops = shops[: chance.randint(2, 3)] if shop_header else [None]
    layout = chance.choice([_daily, _daily, _receipts, _items_across, _days_across, _headed])
    most = 6 if layout is _receipts else chance.choice([12, 90, 400])
    truth = {
        (day, shop, item): chance.randint(1, most)
        for day in writer.days
        for shop in shops
        for item in items
    }
    rows = layout(writer, truth, shop_header, items)
    return writer.saved(rows, {(str(day), *rest): n for (day, *rest), n in truth.items()})


def _long(writer, lines, shop_header, items, more=None, counted=True):
    """`lines` are (day, shop, item, sold)."""
    days, shops, names, sold = zip(*lines, strict=True)
    prices = {item: writer.random.randint(2, 9) * 50 for item in items}
    columns = {writer.one("date"): [day.strftime(writer.style) for day in days]}
    columns |= {writer.one("item"): names} | ({writer.one("sold"): sold} if counted else {})
    columns |= ({shop_header: shops} if shop_header else {}) | (more or {}) | writer.strays(days)
    if writer.maybe(0.5):
        columns[writer.one("price")] = [prices[name] for name in names]
    if writer.maybe(0.4):
        columns[writer.one("money")] = [
            prices[name] * n for name, n in zip(names, sold, strict=True)
        ]
    if writer.maybe(0.2):
        columns[writer.random.choice(["", "No", "id"])] = range(1, len(lines) + 1)
    headers = list(columns)
    if writer.maybe(0.6):
        writer.random.shuffle(headers)
    return (
        list(columns),
        headers,
        [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
    )


def _daily(writer, truth, shop_header, items):
    (date, item, sold, *_), headers, lines = _long(
        writer, [(*key, n) for key, n in truth.items()], shop_header, items
    )
    label, has_totals, rows = writer.one("total").format(items[0][:2] + "x"), writer.maybe(0.3), []
    for start in range(0, len(lines), len(items)):
        own = lines[start : start + len(items)]
        total = {date: own[0][date], item: label, sold: sum(line[sold] for line in own)}
        total |= {shop_header: own[0][shop_header]} if shop_header else {}
        rows += [*own, total] if has_totals else own
    return [headers, *([row.get(header, "") for header in headers] for row in rows)]


def _receipts(writer, truth, shop_header, items):
    counted, lines = writer.maybe(0.7), []
    for key, left in truth.items():
        while left:
            lines.append((*key, count := writer.random.randint(1, left) if counted else 1))
            left -= count
    more = {writer.one("receipt"): [1000 + n // 2 for n in range(len(lines))]}
    _, headers, rows = _long(writer, lines, shop_header, items, more, counted)
    return [headers, *([row[header] for header in headers] for row in rows)]


def _items_across(writer, truth, shop_header, items):
    keys = list(dict.fromkeys(key[:2] for key in truth))
    columns = {writer.one("date"): [day.strftime(writer.style) for day, _ in keys]}
    columns |= {shop_header: [shop for _, shop in keys]} if shop_header else {}
    columns |= {item: [truth[*key, item] for key in keys] for item in items}
    if writer.maybe(0.4):
        header = writer.random.choice([writer.all("total")[0], "Everything"])
        columns[header] = [sum(truth[*key, item] for item in items) for key in keys]
    columns |= writer.strays([day for day, _ in keys])
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _days_across(writer, truth, shop_header, items):
    keys, total = list(dict.fromkeys(key[1:] for key in truth)), writer.all("total")[0]
    first = [shop_header] * bool(shop_header)
    rows = [[*first, writer.one("item"), *(day.strftime(writer.style) for day in writer.days)]]
    for shop, item in keys:
        rows.append([*[shop] * bool(shop), item, *(truth[day, shop, item] for day in writer.days)])
    if writer.maybe(0.4):
        sums = Counter()
        for (day, *_), sold in truth.items():
            sums[day] += sold
        rows.append([*[""] * len(first), total, *sums.values()])
    return rows


def _headed(writer, truth, shop_header, _items):
    rows = [[writer.one("item"), writer.one("sold"), *[shop_header] * bool(shop_header)]]
    for day in writer.days:
        rows.append([day.strftime(writer.style)])
        own = [(item, n, shop) for (date, shop, item), n in truth.items() if date == day]
        rows += [[item, n, *[shop] * bool(shop)] for item, n, shop in own]
    return rows


NOT_SALES = [
    "Date,Temperature:f,Humidity:n,Wind Speed:n,Pressure:n",
    "Datum,Bewoelkung:n,Temperatur:f,Windgeschwindigkeit:n",
    "date,tavg:f,tmin:f,tmax:f,prcp:f,wspd:f",
    "Fecha,Temperatura media:f,Lluvia:f,Viento:n",
    "日期,最高气温:n,最低气温:n,风速:n",
    "날짜,평균기온:f,강수량:f,풍속:f",
    "Date,Open:f,High:f,Low:f,Close:f,Volume:big",
    "Date,Description:words,Amount:signed,Balance:f",
    "Date,Employee Name:people,Hours:n,Wage:f",
    "Date,Name:people,Hours:n",
    "日付,氏名:people,勤務時間:n",
    "Date,Item:words,Stock on hand:n",
    "Date,Supplier:people,Item:words,Quantity:n",
    "Date,Product:words,Rating:n",
    "Date,Sessions:n,Page views:n,Bounce rate:f",
    "Date,Nb_Articles:n,CA:f,Nb_Clients:n,TempMoy:f",
    "Date,Customers:n,Revenue:big",
    "Datum,Stadtfest:tick",
    "date,school_holiday:tick,promo_day:tick",
    "date,holiday:words",
    "Date,USD:f,EUR:f,GBP:f",
    "date,Steps:big,Calories:n,Distance:f",
    "Date,Category:words,Expense:f",
    "Date,Region:people,Cases:n,Deaths:n",
    "Date,Meter reading:big",
]


def other_file(seed):
    writer = Writer(seed)
    chance, writer.words = writer.random, writer.words | {"encodings": []}
    date, *columns = (part.split(":") for part in NOT_SALES[seed % len(NOT_SALES)].split(","))
    makers = {
        "n": lambda n: chance.randint(2, 45),
        "f": lambda n: round(chance.uniform(0, 40), 1),
        "big": lambda n: chance.randint(5000, 90000),
        "signed": lambda n: round(chance.uniform(-90, 60), 2),
        "tick": lambda n: int(n % 3 == 0),
        "words": lambda n: ["Rent", "Flour", "Easter"][n % 3],
        "people": lambda n: ["Ann", "Bo", "Cy"][n % 3],
    }
    each_day = 3 if any(kind in ("words", "people") for _, kind in columns) else 1
    days = [day for day in writer.days for _ in range(each_day)]
    rows = [
        [day.strftime(writer.style), *(makers[kind](n) for _, kind in columns)]
        for n, day in enumerate(days)
    ]
    return writer.saved([[date[0], *(header for header, _ in columns)], *rows], {})
