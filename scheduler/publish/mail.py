"""A committee's mail: as an .eml draft, or sent so that nobody sees another's address."""

import logging
import os
import smtplib
import ssl
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, formataddr, make_msgid
from enum import StrEnum
from types import TracebackType
from typing import NamedTuple, Self

from scheduler.errors import InputError
from scheduler.outputs import one_line

SERVER_VARIABLE = "EASPLAN_MAIL_URL"
_EXAMPLE = "mailtos://USER:PASSWORD@example.org?smtp=smtp.example.org&from=chair@example.org"
_TIMEOUT_SECONDS = 30
_POLICY = SMTP.clone(cte_type="7bit")  # not every server takes 8-bit mail


@dataclass(frozen=True)
class Mail:
    subject: str
    body: str
    html: str = ""


class Outcome(StrEnum):
    SENT = "sent"
    FAILED = "failed"  # it is certain that the server did not take it
    UNKNOWN = "unknown"  # the connection broke while the server had it


class Delivery(NamedTuple):
    address: str
    outcome: Outcome
    problem: str = ""  # in our own words, since a server's could hold the login


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    security: str  # insecure, starttls or ssl
    sender: str
    sender_address: str
    verify: bool = True
    user: str = field(default="", repr=False)
    password: str = field(default="", repr=False)


def eml_bytes(
    mail: Mail, now: datetime, sender: str = "", to: Sequence[str] = (), bcc: Sequence[str] = ()
) -> bytes:
    """A draft for a mail program. A roster's addresses belong in ``bcc``."""
    message = _message(mail, now, {"From": sender, "To": ", ".join(to), "Bcc": ", ".join(bcc)})
    message["X-Unsent"] = "1"  # Outlook opens it as a draft
    return message.as_bytes()


def mail_server(url: str | None = None) -> MailServer:
    """The server that an Apprise ``mailto`` URL names; by default, the one in the variable."""
    if url is None:
        url = os.environ.get(SERVER_VARIABLE, "").strip()
    if not url:
        raise InputError(f"no mail server is set. Set {SERVER_VARIABLE}, like {_EXAMPLE}")
    import apprise
    from apprise.plugins.email import NotifyEmail

    logging.getLogger("apprise").disabled = True  # its log lines quote URLs
    found = apprise.Apprise.instantiate(url)
    if not isinstance(found, NotifyEmail):
        raise InputError(f"{SERVER_VARIABLE} does not name a mail server. Write it like {_EXAMPLE}")
    name, address = found.from_addr
    sender = str(address)
    if name and name != found.app_id:
        sender = formataddr((str(name), sender))
    return MailServer(
        host=found.smtp_host,
        port=int(found.port or 0),
        security=str(found.secure_mode),
        sender=sender,
        sender_address=str(address),
        verify=found.verify_certificate,
        user=found.user or "",
        password=found.password or "",
    )


def send_mail(
    server: MailServer, mail: Mail, addresses: Sequence[str], now: datetime
) -> Iterator[Delivery]:
    """Send each address a copy of its own. One failure holds up no other."""
    with Mailer(server) as mailer:
        for address in dict.fromkeys(addresses):
            yield mailer.send(mail, address, now)


class Mailer:
    """One connection for many mails. A server that cannot be reached is not tried again."""

    def __init__(self, server: MailServer) -> None:
        self._server = server
        self._connection: smtplib.SMTP | None = None
        self._unreachable = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._hang_up()

    def connection_problem(self) -> str:
        """Connect, and say why no mail can be sent. Empty if it can."""
        self._connected()
        return self._unreachable

    def send(self, mail: Mail, address: str, now: datetime) -> Delivery:
        server = self._server
        message = _message(mail, now, {"From": server.sender, "To": address})
        message["Message-ID"] = make_msgid(domain=server.sender_address.rpartition("@")[2])
        connection = self._connected()
        if connection is None:
            return Delivery(address, Outcome.FAILED, self._unreachable)
        try:
            connection.sendmail(server.sender_address, [address], message.as_bytes())
        except smtplib.SMTPRecipientsRefused:
            return Delivery(address, Outcome.FAILED, "The mail server refused the address.")
        except smtplib.SMTPResponseException as error:
            problem = f"The mail server refused the email, with code {error.smtp_code}."
            return Delivery(address, Outcome.FAILED, problem)
        except OSError:
            self._hang_up()
            return Delivery(
                address, Outcome.UNKNOWN, "The connection dropped while the email was being sent."
            )
        return Delivery(address, Outcome.SENT)

    def _connected(self) -> smtplib.SMTP | None:
        """Servers hang up after so many mails, so the connection is tested before each."""
        if self._connection is not None:
            with suppress(OSError):
                if self._connection.noop()[0] == 250:
                    return self._connection
            self._hang_up()
        if self._unreachable:
            return None
        try:
            self._connect()
        except smtplib.SMTPAuthenticationError:
            self._unreachable = f"The mail server refused the login. Check {SERVER_VARIABLE}."
        except (OSError, UnicodeError):
            self._unreachable = f"The mail server cannot be reached. Check {SERVER_VARIABLE}."
        if self._unreachable:
            self._hang_up()
        return self._connection

    def _connect(self) -> None:
        server, context = self._server, ssl.create_default_context()
        if not server.verify:
            context.check_hostname = False
            context.verify_mode = ssl.CERT_NONE
        if server.security == "ssl":
            self._connection = smtplib.SMTP_SSL(
                server.host, server.port, timeout=_TIMEOUT_SECONDS, context=context
            )
        else:
            self._connection = smtplib.SMTP(server.host, server.port, timeout=_TIMEOUT_SECONDS)
        if server.security == "starttls":
            self._connection.starttls(context=context)
        if server.user and server.password:
            self._connection.login(server.user, server.password)

    def _hang_up(self) -> None:
        if self._connection is not None:
            with suppress(OSError):
                self._connection.quit()
            self._connection.close()
            self._connection = None


def _message(mail: Mail, now: datetime, addresses: dict[str, str]) -> EmailMessage:
    message = EmailMessage(_POLICY)
    for header, value in addresses.items():
        try:
            if value:
                message[header] = one_line(value)
        except Exception:  # the address parser fails in several ways
            raise InputError(f'"{one_line(value)}" is not an email address.') from None
    message["Subject"] = one_line(mail.subject)
    message["Date"] = format_datetime(now)
    message.set_content(mail.body.strip() + "\n")
    if mail.html:
        message.add_alternative(mail.html, subtype="html")
    return message


def mail_from_text(text: str) -> Mail:
    """A filled template, whose first line is the subject."""
    subject, _, body = text.strip().partition("\n")
    return Mail(one_line(subject.removeprefix("Subject:")), body.strip())
