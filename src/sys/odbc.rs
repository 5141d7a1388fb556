//! The ODBC calls that `odbc-api` does not wrap.

use std::ptr::null_mut;

use odbc_api::buffers::ColumnarDynBuffer;
use odbc_api::handles::{SqlResult, Statement, StatementImpl};
use odbc_api::sys::{
    Desc, HStmt, HandleType, SQLColAttribute, SQLGetDiagRec, SQLGetTypeInfo, SqlDataType, SqlReturn,
};
use odbc_api::{BlockCursor, Connection, Cursor, CursorImpl, Error, ResultSetMetadata};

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

/// A cursor that fetches many rows at once, and can tell whether each of them has arrived.
pub struct Batches<C: Cursor> {
    cursor: BlockCursor<C, ColumnarDynBuffer>,
    handle: HStmt,
}

impl<C: Cursor> Batches<C> {
    /// Binds `buffer` to `cursor`.
    pub fn new(mut cursor: C, buffer: ColumnarDynBuffer) -> Result<Self, Error> {
        let handle = cursor.as_stmt_ref().as_sys();
        Ok(Self { cursor: cursor.bind_buffer(buffer)?, handle })
    }

    /// The next batch.
    pub fn fetch(&mut self) -> Result<Option<&ColumnarDynBuffer>, Error> {
        self.cursor.fetch()
    }

    /// Whether a row of the last batch has failed, which a fetch reports as success with information.
    pub fn has_failed_row(&self) -> bool {
        let state = |number| {
            let (mut state, mut native, mut len) = ([0; 6], 0, 0);
            // SAFETY: the cursor keeps the handle alive, a state is five letters and a NUL, and no
            // message is asked for.
            let outcome = unsafe {
                let (kind, handle) = (HandleType::Stmt, self.handle.as_handle());
                SQLGetDiagRec(
                    kind,
                    handle,
                    number,
                    state.as_mut_ptr(),
                    &mut native,
                    null_mut(),
                    0,
                    &mut len,
                )
            };
            matches!(outcome, SqlReturn::SUCCESS | SqlReturn::SUCCESS_WITH_INFO).then_some(state)
        };
        // Classes 00 and 01 are notices and warnings, but for "error in row".
        let is_error =
            |state: [u8; 6]| !matches!(&state[..2], b"00" | b"01") || state.starts_with(b"01S01");
        (1..i16::MAX).map_while(state).any(is_error)
    }
}

/// What the database calls the type of column `number`, or nothing if the driver does not say.
pub fn type_name(result: &mut impl ResultSetMetadata, number: u16) -> String {
    let (mut name, mut len, mut unused) = ([0u8; 128], 0, 0);
    // SAFETY: `result` keeps the handle alive, and the buffer has the length that is given.
    let outcome = unsafe {
        let (handle, room) = (result.as_stmt_ref().as_sys(), name.len() as i16);
        SQLColAttribute(
            handle,
            number,
            Desc::TypeName,
            name.as_mut_ptr().cast(),
            room,
            &mut len,
            &mut unused,
        )
    };
    let text = name.split(|&byte| byte == 0).next().filter(|_| outcome == SqlReturn::SUCCESS);
    String::from_utf8_lossy(text.unwrap_or_default()).into_owned()
}
