"""The environment, also read from .env in the working folder."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from platformdirs import user_data_path
from pydantic import SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from jobs.weather_services import Service

if TYPE_CHECKING:
    from bot.language_model import LanguageModel
    from jobs.tills.link import Link


class Config(BaseSettings):
    model_config = SettingsConfigDict(
        env_file=".env", env_file_encoding="utf-8-sig", env_ignore_empty=True, extra="ignore"
    )

    shikomi_db: SecretStr | None = None  # a path, or an address that may hold a password
    shikomi_cluster: str | None = None
    slack_bot_token: SecretStr | None = None
    slack_app_token: SecretStr | None = None
    slack_signing_secret: SecretStr | None = None
    shikomi_weather: Literal["met", "open-meteo"] = "met"
    shikomi_weather_url: str | None = None  # another server for that service
    shikomi_contact: str = ""  # an address that the weather service can reach you at
    open_meteo_api_key: SecretStr | None = None
    slack_api_url: str = "https://slack.com/api/"
    shikomi_llm_url: str | None = None
    shikomi_llm_model: str = ""
    shikomi_llm_key: SecretStr | None = None
    square_access_token: SecretStr | None = None
    square_api_url: str = "https://connect.squareup.com"
    smaregi_contract_id: str = ""
    smaregi_client_id: str = ""
    smaregi_client_secret: SecretStr | None = None
    smaregi_api_url: str = "https://api.smaregi.jp"
    smaregi_id_url: str = "https://id.smaregi.jp"
    shikomi_inbox: Path | None = None
    shikomi_till_shops: str = ""  # "the till's name=our name; ..."

    def database(self) -> str:
        if self.shikomi_db:
            return self.shikomi_db.get_secret_value()
        return str(user_data_path("shikomi") / "shikomi.db")

    def links(self) -> "list[Link]":
        """Those that are set up, even in part."""
        from jobs.tills.inbox import Inbox  # slow to load, for what --help needs
        from jobs.tills.receipt_link import ReceiptLink
        from jobs.tills.smaregi import Smaregi
        from jobs.tills.square import Square

        links: list[Link] = []
        if self.shikomi_inbox:  # first, since a till's own word outweighs a file's
            links.append(Inbox(self.shikomi_inbox.expanduser()))
        if self.square_access_token:
            square = Square(self.square_api_url, self.square_access_token)
            links.append(ReceiptLink(square, self.shikomi_till_shops))
        app = self.smaregi_contract_id, self.smaregi_client_id, self.smaregi_client_secret
        if any(app):
            smaregi = Smaregi(self.smaregi_api_url, self.smaregi_id_url, *app)
            links.append(ReceiptLink(smaregi, self.shikomi_till_shops))
        return links

    def language_model(self) -> "LanguageModel | None":
        if not self.shikomi_llm_url:
            return None
        from bot.language_model import LanguageModel  # slow to load, for what --help needs

        key = self.shikomi_llm_key.get_secret_value() if self.shikomi_llm_key else None
        return LanguageModel(self.shikomi_llm_url, self.shikomi_llm_model, key)

    def weather_service(self) -> Service:
        key = self.open_meteo_api_key.get_secret_value() if self.open_meteo_api_key else None
        name = "open_meteo" if key or self.shikomi_weather == "open-meteo" else "met"
        return Service(name, self.shikomi_weather_url, key, self.shikomi_contact)
