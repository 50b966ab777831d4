"""The originator's page."""

from flask import Blueprint, abort

from scheduler.web.answers import Answer

pages = Blueprint("originator", __name__, url_prefix="/originator")


@pages.get("/")
def home() -> Answer:
    abort(404)
