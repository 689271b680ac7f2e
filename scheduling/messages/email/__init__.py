"""The e-mail channel: it writes what is due in the outbox, and sends it by SMTP."""
