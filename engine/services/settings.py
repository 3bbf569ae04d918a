"""Settings of the whole business."""

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.setting_values import CHECKS, check_length
from storage.database import Database
from storage.settings import load_settings, mark_data_changed, save_setting

_SEEN_BY_MODELS = ("country", "model")


def change_setting(business: Business, edit: Edit, field: str, typed: str) -> str:
    """Gives the value as it is stored, such as JPY for "yen"."""
    check_length(typed)
    value = CHECKS[field](typed)
    with editing(business, edit) as session:
        save_setting(session, field, value)
        if field in _SEEN_BY_MODELS:
            mark_data_changed(session)
    return value


def timezone_of(db: Database) -> str:
    """For the clock, which is read too often to load the whole business for."""
    with db.read() as session:
        return load_settings(session).timezone
