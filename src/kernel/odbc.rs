//! The one ODBC call that `odbc-api` does not wrap.

use odbc_api::handles::{SqlResult, Statement, StatementImpl};
use odbc_api::sys::{SQLGetTypeInfo, SqlDataType, SqlReturn};
use odbc_api::{Connection, CursorImpl, Error};

/// The rows in which a driver lists the types of its database.
pub fn type_info<'c>(connection: &'c Connection) -> Result<CursorImpl<StatementImpl<'c>>, Error> {
    const ALL_TYPES: SqlDataType = SqlDataType(0);
    let statement = connection.preallocate()?.into_handle();
    // SAFETY: the handle is new and alive, and the call takes no pointer.
    let outcome = match unsafe { SQLGetTypeInfo(statement.as_sys(), ALL_TYPES) } {
        SqlReturn::SUCCESS | SqlReturn::SUCCESS_WITH_INFO => SqlResult::Success(()),
        _ => SqlResult::Error { function: "SQLGetTypeInfo" },
    };
    outcome.into_result(&statement)?;
    // SAFETY: the call succeeded, so the statement has an open result set.
    Ok(unsafe { CursorImpl::new(statement) })
}
