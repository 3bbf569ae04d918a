import datetime as dt

import pytest
from matplotlib.figure import Figure

from bot.charts import fonts
from bot.charts.canvas import labels
from bot.charts.days import mark_days
from bot.messages.voice import Voice

FORECAST = "date,item,mean,sd\n2027-01-15,소금빵,20,3\n2027-01-15,红豆面包,30,3"


@pytest.mark.parametrize("lines", [1, 2])
@pytest.mark.parametrize(
    "name",
    [
        "Stoneground wholemeal sourdough with seeds, {}",
        "北海道産小麦の全粒粉カンパーニュ くるみとレーズン入り{}",
        "Stoneground wholemeal sourdough {} with seeds and walnuts, sliced",
    ],
)
def test_long_names_are_told_apart(name, lines):
    half, whole = labels([name.format("half"), name.format("full")], lines=lines)
    assert half != whole


def test_every_day_has_its_weekday():
    axes = Figure().add_subplot()
    mark_days(axes, dt.date(2027, 1, 4), dt.date(2027, 1, 24), Voice("ja"))
    texts = [label.get_text() for label in axes.get_xticklabels()]
    assert "".join(text[0] for text in texts) == "月火水木金土日" * 3
    assert texts[7] == "月\n1/11"


def test_without_a_font_the_reply_says_which_to_install(shop, monkeypatch, request):
    request.addfinalizer(fonts.chart_fonts.cache_clear)
    fonts.chart_fonts.cache_clear()
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    shop.load(FORECAST)
    answer = shop.ok("forecast Friday")
    assert "Install Noto Sans CJK" in answer.text
    assert answer.reply.charts[0].render()


@pytest.mark.filterwarnings("error:Glyph")
def test_korean_and_chinese_are_drawn_with_the_machines_font(shop):
    if fonts.undrawable("소금빵红豆面包"):
        pytest.skip("this machine has no such font")
    shop.load(FORECAST)
    answer = shop.ok("forecast Friday")
    assert "Noto" not in " ".join(answer.notes)
    assert labels(["소금빵", "红豆面包"]) == ["소금빵", "红豆面包"]
    assert answer.reply.charts[0].render()
