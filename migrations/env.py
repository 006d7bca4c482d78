"""Alembic runs this on the connection that `ledger.store.upgrade.migrate` hands it."""

from alembic import context

from ledger.store import schema

context.configure(connection=context.config.attributes["connection"], version_table=schema.revision.name)
with context.begin_transaction():
    context.run_migrations()
