"""The environment, also read from .env in the working folder."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from platformdirs import user_data_path
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from jobs.weather_services import Service

if TYPE_CHECKING:
    from bot.language_model import LanguageModel


class Config(BaseSettings):
    model_config = SettingsConfigDict(
        env_file=".env", env_file_encoding="utf-8-sig", env_ignore_empty=True, extra="ignore"
    )

    shikomi_db: Path = Field(default_factory=lambda: user_data_path("shikomi") / "shikomi.db")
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
