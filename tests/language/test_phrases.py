import pytest

from tests.phrases import judge, phrase_shop, read_phrases
from tests.shop import CASES

PHRASES = read_phrases(CASES / "phrases.tsv")
PHRASES += read_phrases(CASES / "more_phrases.tsv")
PHRASES += read_phrases(CASES / "further_phrases.tsv")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return phrase_shop(tmp_path_factory.mktemp("phrases"))


@pytest.mark.parametrize("phrase", PHRASES, ids=range(len(PHRASES)))
def test_phrase(original, phrase):
    verdict, answer = judge(original, phrase)
    assert verdict == "right", (phrase["message"], answer.text)
    assert "reference" not in answer.text
    assert "不具合" not in answer.text
