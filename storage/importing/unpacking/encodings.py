"""Which older code page a text is in.

Korean, Chinese and Japanese code pages can each decode much of the others' text, and general
detectors need more of it than a short list of products has. So each decoding is scored by how
likely its characters are in that language: the log of a class's share of the text, less the log of
the number of characters in that class. The shares are rough, and were not fitted to any data.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from math import log

from storage.importing.source import FileChoice, FileQuestion
from storage.notes import Note, Refusal

_CLEAR = 3.0  # the lead in log likelihood, of about 20 to 1, at which nothing is asked
_MOST_WORDS, _SAMPLE_BYTES = 300, 200_000
_RARE, _LETTER, _SCRIPT_CHANGE, _MISPLACED = -14.0, -3.3, -4.0, -6.0
_KANA = "".join(map(chr, (*range(0x3041, 0x3094), *range(0x30A1, 0x30F7)))) + "ー"
_HALF_KANA = "".join(map(chr, range(0xFF66, 0xFFA0)))
_WIDE_SIGNS = "　、。・（）＆／％：～〜「」【】℃○×" + "".join(map(chr, range(0xFF10, 0xFF5B)))
# Characters that names of food, and the headers of tills, are mostly made of.
_JAPANESE = (
    "日付商品名販売数量個単価格金額合計店舗本支駅前年月曜時間在庫原材料製造残部門分類食弁当丼定"
    "焼揚煮蒸肉牛豚鶏鳥魚鮭鯖海老卵玉子野菜米飯麺茶抹酒生大小中特上並盛黒白赤塩味噌醤油唐辛甘"
    "餅菓和洋手巻寿司天豆腐納梅栗芋苺桃柚糖乳粉麦水湯汁餃串斤枚明太昆布団饅頭幕内山田川東京新"
)
_CHINESE = (
    "日期商品名称销售数量单价金额合计门店类别时间库存面包蛋糕饼豆沙奶酪挞油条浆茶咖啡米饭粥汤肉"
    "牛猪鸡鸭鱼虾菜炒烧烤炸蒸煮卷酥馒头饺子红绿白黑黄大小中甜咸辣香果草莓芒椰巧克力吐司肠火腿"
    "芝士松麻花生菠萝瓜葱蒜椒土西柿青丝片块丸拿铁美式珍珠月星云水冰热酸糖原味全麦法棍叉凉皮"
)
_TRADITIONAL = (
    "日期商品名稱銷售數量單價金額合計門市店類別時間庫存麵包蛋糕餅豆沙奶酪撻塔油條漿茶咖啡米飯粥湯"
    "肉牛豬雞鴨魚蝦菜炒燒烤炸蒸煮捲酥饅頭餃子紅綠白黑黃大小中甜鹹辣香果草莓芒椰巧克力吐司腸火腿"
    "起士鬆麻花生菠蘿鳳梨瓜蔥拿鐵美式珍珠月水冰熱糖原味滷便當"
)
_KOREAN = (
    "날짜일자상품명판매수량단가금액합계매장점분류시간재고빵팥소보로크림치즈식케이쿠키커피라떼아메"
    "리카노우유차녹밥김찌개국탕면불갈비닭돼지떡볶튀만두샌드위스트초코바닐딸기마늘버터베글와플파"
    "도넛프레타르에그햄참된순대오징어새감구삼겹살제육덮냉전주맥사과모롱앙호밀루무나"
)
_CYRILLIC = "".join(map(chr, range(0x430, 0x450))) + "ёіїєґ"
_COMMON_CYRILLIC = "оеаинтсрвлкмдпу"
_ACCENTS = "àáâãäåæçèéêëíîïñòóôõöøùúûüßœ"
_OUT_OF_PLACE = re.compile(
    "(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｱ-ﾟｧ-ｰ])[ｧ-ｰﾝ]|ｦ|(?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]|(?<![ｳｸｼﾁﾂﾃﾄﾌﾞ])[ｧ-ｫ]"
    "|(?<=[а-яà-ÿa-z])[А-ЯÀ-Þ]|(?<![а-яА-Я])[ыьъЫЬЪ]|(?<=[À-ÿ]{2})[À-ÿ]"
)
_MIXED = re.compile(
    "(?<=[a-zA-Z])[\u0400-\u04ff\u3000-\uffef]|[\u0400-\u04ff\u3000-\uffef](?=[a-z])"
)


@dataclass(frozen=True)
class CodePage:
    name: str
    prior: float
    classes: tuple[tuple[str, float], ...]  # characters, and their share of the text
    common: tuple[str, bytes, bytes, float] | None = None  # a codec, its range of them, the share

    def chance(self, character: str) -> float:
        """As a log."""
        if character.isascii():
            return _LETTER
        for characters, share in self.classes:
            if character in characters or character.lower() in characters:
                return log(share / len(characters))
        if self.common:
            codec, first, last, share = self.common
            with suppress(UnicodeError):
                if first <= (code := character.encode(codec)) <= last and len(code) == 2:
                    return log(share / 3000)
        return _RARE


_IN_JAPANESE = (_KANA, 0.45), (_JAPANESE, 0.25), (_WIDE_SIGNS, 0.05)
_FIRST_LEVEL = "euc_jp", b"\xb0\xa1", b"\xcf\xd3", 0.2
_IN_CYRILLIC = (_COMMON_CYRILLIC, 0.8), (_CYRILLIC, 0.2), ("№«»–\xa0", 0.01)
CODE_PAGES = {
    "cp932": CodePage("Shift_JIS", 3, (*_IN_JAPANESE, (_HALF_KANA, 0.7)), _FIRST_LEVEL),
    "cp1252": CodePage("Windows-1252", 3, ((_ACCENTS, 0.5), ("€£¥°’‘“”–—®™½¼×\xa0«»ºª", 0.2))),
    "euc_jp": CodePage("EUC-JP", 0, _IN_JAPANESE, _FIRST_LEVEL),
    "cp949": CodePage(
        "CP949",
        0,
        ((_KOREAN, 0.65), (_WIDE_SIGNS, 0.01), (_KANA, 0.05)),
        ("euc_kr", b"\xb0\xa1", b"\xc8\xfe", 0.35),
    ),
    "gb18030": CodePage(
        "GBK",
        0,
        ((_CHINESE, 0.55), (_WIDE_SIGNS, 0.03), (_KANA, 0.3), (_JAPANESE, 0.1)),
        ("gb2312", b"\xb0\xa1", b"\xd7\xf9", 0.4),
    ),
    "cp950": CodePage(
        "Big5", 0, ((_TRADITIONAL, 0.55), (_WIDE_SIGNS, 0.03)), ("big5", b"\xa4@", b"\xc6~", 0.25)
    ),
    "cp1251": CodePage("Windows-1251", 0, _IN_CYRILLIC),
    "koi8_r": CodePage("KOI8-R", -3, _IN_CYRILLIC),
}


def likeliest_code_page(data: bytes) -> str:
    """Asks, with samples, if no decoding clearly wins, or the best has many rare characters."""
    scores, samples, poor = {}, {}, set()
    lines = re.findall(rb"[^\r\n]*[\x80-\xff][^\r\n]*", _foreign_part(data))
    for codec, page in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            data.decode(codec)
            words = _foreign_words(line.decode(codec) for line in lines)
            score = sum(_likelihood(word, page) for word in words)
            if score > 0.9 * _RARE * sum(map(len, words)) or len(lines) < 3:
                scores[codec], samples[codec] = page.prior + score, ", ".join(words[:4])[:50]
            if sum(page.chance(c) == _RARE for word in words for c in word) > len(words) + 2:
                poor.add(codec)
    if not scores:
        raise Refusal("files.unknown_encoding")
    ranked = sorted(scores, key=lambda codec: -scores[codec])
    close = {samples[c]: c for c in ranked[::-1] if scores[ranked[0]] - scores[c] < _CLEAR}
    if len(close) > 1 or ranked[0] in poor:
        choices = [FileChoice(sample, {"encoding": codec}) for sample, codec in close.items()]
        raise FileQuestion(Note("files.which_encoding"), choices[::-1])
    return ranked[0]


def _foreign_part(data: bytes) -> bytes:
    """Whole lines, from the first that is not plain ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    end = data.find(b"\n", start + _SAMPLE_BYTES)
    return data[start : end if end > 0 else None].replace(b"\r", b"\n")


def _foreign_words(lines: Iterable[str]) -> list[str]:
    words = (word for line in lines for word in re.split(r"[\x00-@\[-`{-\x7f]+", line))
    return list(dict.fromkeys(word for word in words if not word.isascii()))[:_MOST_WORDS]


def _likelihood(word: str, page: CodePage) -> float:
    odd = _MISPLACED * len(_OUT_OF_PLACE.findall(word)) + _SCRIPT_CHANGE * len(_MIXED.findall(word))
    return sum(map(page.chance, word)) + odd
