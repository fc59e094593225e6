//! "Columns".

use super::{Cursor, Seen, require, series, unzigzag};
use std::collections::BTreeMap;
use std::rc::Rc;

type Value = Rc<[u8]>;

pub struct Region {
    gap: usize,
    size: usize,
    parts: Vec<usize>,
}

impl Region {
    pub fn saving(&self) -> usize {
        self.size - self.parts.iter().sum::<usize>()
    }
}

pub fn read_list(cursor: &mut Cursor, mut room: usize) -> Option<Vec<Region>> {
    let mut regions = Vec::new();
    for _ in 0..cursor.varint().filter(|&count| count <= 4096)? {
        let (gap, size) = (cursor.varint()?, cursor.varint()?);
        room = room.checked_sub(gap)?.checked_sub(size)?;
        let parts: Vec<usize> = (0..4).map(|_| cursor.varint()).collect::<Option<_>>()?;
        parts
            .iter()
            .try_fold(size, |room, &part| room.checked_sub(part))?;
        regions.push(Region { gap, size, parts });
    }
    Some(regions)
}

pub fn undo(regions: &[Region], text: &[u8], seen: &mut Seen) -> Option<Vec<u8>> {
    let row_groups: usize = regions.iter().flat_map(|region| &region.parts).sum();
    let (others, row_groups) = text.split_at(text.len() - row_groups);
    let mut others = Cursor::new(others);
    let mut row_groups = Cursor::new(row_groups);
    let mut content = Vec::new();
    for region in regions {
        content.extend(others.take(region.gap)?);
        let parts = region
            .parts
            .iter()
            .map(|&size| row_groups.take(size).map(Cursor::new));
        let mut row_group = RowGroup {
            parts: parts.collect::<Option<_>>()?,
            shortest_long: 0,
            items: 0,
            kept: BTreeMap::new(),
            seen,
        };
        content.extend(row_group.decode(region.size)?);
    }
    content.extend(others.take(others.bits_left() / 8)?);
    Some(content)
}

const TEXTS: usize = 1;
const SERIES: usize = 2;

struct RowGroup<'a> {
    parts: Vec<Cursor<'a>>,
    shortest_long: usize,
    items: usize,
    kept: BTreeMap<usize, Vec<i64>>,
    seen: &'a mut Seen,
}

/// An integer, and whether its code was an escape.
type Row = (i64, bool);

impl<'a> RowGroup<'a> {
    fn header(&mut self) -> &mut Cursor<'a> {
        &mut self.parts[3]
    }

    fn stream(&mut self, size: usize, short_part: usize) -> Option<&'a [u8]> {
        self.parts[if size < self.shortest_long {
            short_part
        } else {
            0
        }]
        .take(size)
    }

    fn counted_stream(&mut self, short_part: usize) -> Option<&'a [u8]> {
        let size = self.header().varint()?;
        self.stream(size, short_part)
    }

    fn count_items(&mut self, count: usize) -> Option<()> {
        self.items = self.items.checked_add(count)?;
        require(count > 0 && self.items <= 1 << 22)
    }

    fn decode(&mut self, size: usize) -> Option<Vec<u8>> {
        let count = self.header().varint().filter(|&count| count <= 4096)?;
        self.shortest_long = self.header().varint().filter(|&size| size <= 1 << 24)?;
        let mut cursor = Cursor::new(self.counted_stream(TEXTS)?);
        let mut templates = vec![Vec::new()];
        while cursor.bits_left() > 0 {
            let fixed = cursor.counted_bytes()?;
            let column = cursor.varint().filter(|&it| it <= count)?;
            self.count_items(1)?;
            templates.last_mut()?.push((fixed, column.checked_sub(1)));
            if column == 0 {
                templates.push(Vec::new());
            }
        }
        require(templates.pop()?.is_empty())?;

        let (records, flags) = (self.header().varint()?, self.header().bits(8)?);
        require(flags % 4 == 1)?;
        self.count_items(records)?;
        let records = self.integers(flags, records)?;
        let mut columns = BTreeMap::new();
        for _ in 0..count {
            let number = self.header().varint().filter(|&it| it < count)?;
            let values = self.header().varint()?;
            let values = self.column(values, Some(number), 1)?;
            require(columns.insert(number, values.into_iter()).is_none())?;
        }
        require(self.parts.iter().all(|part| part.bits_left() == 0))?;

        let mut content = Vec::new();
        for (number, _) in records {
            for &(fixed, column) in templates.get(usize::try_from(number).ok()?)? {
                content.extend(fixed);
                if let Some(column) = column {
                    content.extend(&*columns.get_mut(&column)?.next()?);
                }
                require(content.len() <= size)?;
            }
        }
        require(content.len() == size && columns.values().all(|rest| rest.len() == 0))?;
        Some(content)
    }

    fn column(&mut self, count: usize, number: Option<usize>, depth: usize) -> Option<Vec<Value>> {
        let flags = self.header().bits(8)?;
        require(depth <= 4)?;
        self.count_items(count)?;
        if flags == 0 {
            return self.text(count);
        }
        require(flags % 4 == 1 || flags % 4 == 2 && flags & 8 == 0)?;
        let rows = self.integers(flags, count)?;
        let format = if flags % 4 == 2 {
            Some(NumberFormat::read(self.header())?)
        } else {
            None
        };
        let inner = match rows.iter().filter(|row| row.1).count() {
            0 => Vec::new(),
            escapes => self.column(escapes, None, depth + 1)?,
        };
        if let Some(number) = number.filter(|_| flags & 4 != 0) {
            self.kept
                .insert(number, rows.iter().map(|row| row.0).collect());
        }
        let Some(format) = format else {
            return rows
                .iter()
                .map(|row| inner.get(usize::try_from(row.0).ok()?).cloned())
                .collect();
        };
        self.seen.insert(format!("radix {}", format.radix));
        let mut inner = inner.into_iter();
        rows.iter()
            .map(|&(integer, is_escape)| {
                if is_escape {
                    inner.next()
                } else {
                    format.print(integer)
                }
            })
            .collect()
    }

    fn text(&mut self, count: usize) -> Option<Vec<Value>> {
        let number = self.header().varint()?;
        self.seen.insert(format!("text {}", number % 2));
        if number % 2 == 1 {
            let stream = self.stream(
                (number / 2).checked_mul(count).filter(|&size| size > 0)?,
                TEXTS,
            )?;
            return Some(stream.chunks(number / 2).map(Value::from).collect());
        }
        let lines = self.stream(number / 2, TEXTS)?.strip_suffix(b"\n")?;
        Some(
            lines
                .split(|&byte| byte == b'\n')
                .map(Value::from)
                .collect(),
        )
        .filter(|it: &Vec<_>| it.len() == count)
    }

    fn integers(&mut self, flags: usize, count: usize) -> Option<Vec<Row>> {
        let (predictor, is_list) = (flags / 16, flags % 4 == 1);
        require(predictor <= 5)?;
        self.seen.extend([
            format!("column kind {}", flags & 11),
            format!("column predictor {predictor}"),
        ]);
        let floor = if predictor == 0 {
            unzigzag(self.header().wide_varint()?)
        } else {
            0
        };
        let mut other = vec![0; count.min(self.parts.iter().map(Cursor::bits_left).sum())];
        if predictor >= 4 {
            let number = self.header().varint()?;
            other = self
                .kept
                .get(&number)
                .filter(|other| other.len() == count)?
                .clone();
        }
        let slots = if matches!(predictor, 3 | 4) {
            1 << self.header().varint().filter(|&bits| bits <= 14)?
        } else {
            1
        };
        require(slots <= 4 * count as i64)?;

        let (mut rows, mut table) = (Vec::new(), BTreeMap::new());
        let (mut previous, mut before, mut entries) = (0i64, 0i64, 0i64);
        for ((first, code), other) in self.series(count)?.into_iter().zip(other) {
            let slot = if predictor == 3 { previous } else { other }.rem_euclid(slots);
            let expected = match predictor {
                0 => floor,
                1 => previous,
                2 => previous.wrapping_mul(2).wrapping_sub(before),
                3 | 4 => table.get(&slot).copied().unwrap_or(previous),
                _ => other,
            };
            let integer = match (is_list, first) {
                (true, 0) => {
                    entries += 1;
                    entries - 1
                }
                (true, 1) => expected,
                (true, _) if flags & 8 == 0 => (code as i64).wrapping_sub(2),
                (true, _) => (entries + 1).wrapping_sub(code as i64),
                (false, 0) => previous,
                (false, _) if predictor == 0 => expected.wrapping_add(code.wrapping_sub(1) as i64),
                (false, _) => expected.wrapping_add(unzigzag(code.wrapping_sub(1))),
            };
            table.insert(slot, integer);
            (before, previous) = (previous, integer);
            rows.push((integer, first == 0));
        }
        Some(rows)
    }

    fn series(&mut self, count: usize) -> Option<Vec<(u8, u64)>> {
        let streams = [
            self.stream(count, SERIES)?,
            self.counted_stream(SERIES)?,
            self.counted_stream(SERIES)?,
        ];
        series::read(streams, self.seen)
    }
}

struct NumberFormat<'a> {
    step: i64,
    radix: usize,
    optional: usize,
    width: usize,
    prefix: &'a [u8],
    picture: &'a [u8],
    suffix: &'a [u8],
}

impl<'a> NumberFormat<'a> {
    fn read(header: &mut Cursor<'a>) -> Option<Self> {
        let format = Self {
            step: header.wide_varint()?.try_into().ok()?,
            radix: header.bits(8)?,
            optional: header.bits(8)?,
            width: header.bits(8)?,
            prefix: header.counted_bytes()?,
            picture: header.counted_bytes()?,
            suffix: header.counted_bytes()?,
        };
        let sizes = [
            format.prefix.len(),
            format.suffix.len(),
            format.places(),
            format.picture.len() - format.places(),
        ];
        require(
            format.step > 0
                && format.radix <= 2
                && format.optional <= format.picture.len()
                && format.width <= 32,
        )?;
        sizes.iter().all(|&size| size <= 16).then_some(format)
    }

    fn places(&self) -> usize {
        self.picture.iter().filter(|&&byte| byte == b'0').count()
    }

    fn print(&self, integer: i64) -> Option<Value> {
        let magnitude = integer.checked_mul(self.step)?.unsigned_abs();
        require(
            magnitude
                < if self.radix == 0 {
                    10u64.pow(16)
                } else {
                    1 << 60
                },
        )?;
        let digits = [
            format!("{magnitude:016}"),
            format!("{magnitude:016x}"),
            format!("{magnitude:016X}"),
        ];
        let (lead, placed) = digits[self.radix].split_at(16 - self.places());
        let mut placed = placed.bytes();
        let mut filled: Vec<u8> = self
            .picture
            .iter()
            .map(|&byte| {
                if byte == b'0' {
                    placed.next().unwrap()
                } else {
                    byte
                }
            })
            .collect();
        while filled.len() > self.picture.len() - self.optional
            && filled.last() == self.picture.get(filled.len() - 1)
        {
            filled.pop();
        }
        let body = [
            &b"-"[..usize::from(integer < 0)],
            lead.trim_start_matches('0').as_bytes(),
            &filled,
        ]
        .concat();
        let padding = vec![b' '; self.width.saturating_sub(body.len())];
        Some([self.prefix, &padding, &body, self.suffix].concat().into())
    }
}
