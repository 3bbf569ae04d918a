import subprocess

import pytest
from typer.testing import CliRunner

from bot.cli import app
from storage.backups import rotate
from storage.notes import Refusal
from storage.restoring import restore
from tests.shop import SHIKOMI, TODAY


@pytest.mark.sqlite_only
def test_one_server_runs_and_a_killed_one_lets_go(fake, shop, tmp_path, monkeypatch, caplog):
    caplog.set_level("WARNING", "shikomi")  # put back afterwards, since `serve` changes it
    rotate(shop.db.address, TODAY)
    shop.db.close()
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "link.db").symlink_to(shop.db.address)
    with subprocess.Popen([SHIKOMI, "serve"]) as first:
        try:
            fake.dm("help")
            fake.post(0)
            monkeypatch.setenv("SLACK_BOT_TOKEN", "xoxb-revoked")  # shows if it gets to Slack
            second = CliRunner().invoke(app, "--db other/../other/link.db serve")
            with pytest.raises(Refusal, match="in_use"):
                restore(shop.db.address, None, TODAY)
        finally:
            first.kill()
    assert second.exit_code == 1 and "Another `shikomi serve`" in second.output
    assert restore(shop.db.address, None, TODAY)[0].key == "backups.restored"  # by the same lock
