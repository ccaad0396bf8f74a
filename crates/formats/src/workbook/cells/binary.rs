//! The names, tables, cells and shared strings of an .xlsb file (MS-XLSB 2.4). Only cells with
//! text are read.

use std::collections::HashMap;

use super::area::{Area, Content, Found, Outline};
use crate::workbook::record::{Record, records};

/// Types of record, without their `Brt`.
const ROW_HDR: u32 = 0;
const CELL_ST: u32 = 6;
const CELL_ISST: u32 = 7;
const FMLA_STRING: u32 = 8;
const SST_ITEM: u32 = 19;
const NAME: u32 = 39;
const BUNDLE_SH: u32 = 156;
const BEGIN_LIST: u32 = 343;
const EXTERN_SHEET: u32 = 362;

/// The bytes before a sheet's relationship, and before a defined name.
const SHEET_FIELDS: usize = 8;
const NAME_FIELDS: usize = 9;
/// Those between a table's area and its count of header rows, and between that and its names.
const LIST_ID_FIELDS: usize = 8;
const LIST_STYLE_FIELDS: usize = 36;
/// The tokens of a formula that is a cell or an area of some sheet, without their class.
const TOKEN_BITS: u8 = 0x1F;
const PTG_REF_3D: u8 = 0x1A;
const PTG_AREA_3D: u8 = 0x1B;
/// The other bits of a column say whether it is relative.
const COLUMN_BITS: u16 = 0x3FFF;

pub(super) fn outline(bytes: &[u8]) -> Outline {
    let mut outline = Outline::default();
    // A formula names a sheet by its place in this list, which comes before the names.
    let mut referenced = Vec::new();
    for mut record in records(bytes) {
        match record.kind {
            BUNDLE_SH => outline.sheets.push(sheet(&mut record).unwrap_or_default()),
            EXTERN_SHEET => referenced = referenced_sheets(&mut record),
            NAME => outline.names.extend(defined_name(&mut record, &referenced)),
            _ => {}
        }
    }
    outline
}

fn sheet(record: &mut Record<'_>) -> Option<(String, String)> {
    record.fields.bytes(SHEET_FIELDS)?;
    let relationship = record.string()?.to_string();
    Some((record.string()?.to_string(), relationship))
}

fn referenced_sheets(record: &mut Record<'_>) -> Vec<usize> {
    let fields = &mut record.fields;
    let _count = fields.u32();
    let next = || {
        let [_workbook, first, _last] = [fields.u32()?, fields.u32()?, fields.u32()?];
        Some(first as usize)
    };
    std::iter::from_fn(next).collect()
}

fn defined_name(record: &mut Record<'_>, referenced: &[usize]) -> Option<(String, usize, Area)> {
    record.fields.bytes(NAME_FIELDS)?;
    let name = record.string()?.to_string();
    let fields = &mut record.fields;
    let _formula_size = fields.u32()?;
    let token = fields.u8()? & TOKEN_BITS;
    let sheet = *referenced.get(usize::from(fields.u16()?))?;
    let is_area = matches!(token, PTG_REF_3D | PTG_AREA_3D).then_some(token == PTG_AREA_3D)?;
    let first_row = fields.u32()?;
    let last_row = if is_area { fields.u32()? } else { first_row };
    let first_column = u32::from(fields.u16()? & COLUMN_BITS);
    let last_column = if is_area { u32::from(fields.u16()? & COLUMN_BITS) } else { first_column };
    Some((name, sheet, Area::new((first_row, first_column), (last_row, last_column))))
}

/// Its name, its area, and whether that has a header.
pub(super) fn table(bytes: &[u8]) -> Option<(String, Area, bool)> {
    let mut record = records(bytes).find(|record| record.kind == BEGIN_LIST)?;
    let fields = &mut record.fields;
    let [first_row, last_row] = [fields.u32()?, fields.u32()?];
    let [first_column, last_column] = [fields.u32()?, fields.u32()?];
    fields.bytes(LIST_ID_FIELDS)?;
    let has_header = fields.u32()? != 0;
    fields.bytes(LIST_STYLE_FIELDS)?;
    let _programmatic_name = record.string()?;
    let area = Area::new((first_row, first_column), (last_row, last_column));
    Some((record.string()?.to_string(), area, has_header))
}

pub(super) fn cells(bytes: &[u8], area: &Area) -> Vec<Found> {
    let mut row = 0;
    let found = records(bytes).filter_map(|mut record| {
        if record.kind == ROW_HDR {
            row = record.fields.u32()?;
        }
        cell(record, row, area)
    });
    found.take(area.size()).collect()
}

fn cell(mut record: Record<'_>, row: u32, area: &Area) -> Option<Found> {
    let place = record.span().range();
    let column = record.fields.u32().filter(|&column| area.contains(row, column))?;
    let _style = record.fields.u32()?;
    let content = match record.kind {
        CELL_ISST => Content::Shared(record.fields.u32()? as usize),
        CELL_ST | FMLA_STRING => Content::Inline(record.string()?.to_string()),
        _ => return None,
    };
    Some(Found { row, column, content, place })
}

/// `indexes` says which are wanted.
pub(super) fn shared_strings(bytes: &[u8], indexes: &[usize]) -> HashMap<usize, String> {
    let mut strings: HashMap<_, _> = indexes.iter().map(|&index| (index, String::new())).collect();
    for (index, mut record) in records(bytes).filter(|record| record.kind == SST_ITEM).enumerate() {
        if let Some(string) = strings.get_mut(&index) {
            let _flags = record.fields.u8();
            *string = record.string().unwrap_or_default().to_string();
        }
    }
    strings
}
