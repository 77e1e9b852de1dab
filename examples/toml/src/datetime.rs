//! Dates and times. The lexer has checked their form, so each field has a known place.

use std::ops::RangeInclusive;

use crate::Problem;

/// A date, a time or both. Only one with both can have an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Datetime {
    pub date: Option<Date>,
    pub time: Option<Time>,
    pub offset: Option<Offset>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanosecond: u32,
}

/// How far a time is ahead of UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offset {
    pub minutes: i16,
}

pub(crate) fn dated(token: &str) -> Result<Datetime, Problem> {
    date_and_rest(token).ok_or_else(|| Problem::OutOfRange(token.to_owned()))
}

pub(crate) fn time_alone(token: &str) -> Result<Datetime, Problem> {
    let time = time(token).ok_or_else(|| Problem::OutOfRange(token.to_owned()))?;
    Ok(Datetime { date: None, time: Some(time), offset: None })
}

fn date_and_rest(text: &str) -> Option<Datetime> {
    let mut datetime = Datetime { date: Some(date(text)?), time: None, offset: None };
    if let Some(rest) = text.get("1979-05-27T".len()..) {
        let (clock, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
        datetime.time = Some(time(clock)?);
        if !zone.is_empty() {
            datetime.offset = Some(offset(zone)?);
        }
    }
    Some(datetime)
}

fn date(text: &str) -> Option<Date> {
    let year: u16 = text[..4].parse().ok()?;
    let month = two_digits(&text[5..], 1..=12)?;
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    let days = match month {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let day = two_digits(&text[8..], 1..=days)?;
    Some(Date { year, month, day })
}

fn time(text: &str) -> Option<Time> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Some(Time {
        hour: two_digits(whole, 0..=23)?,
        minute: two_digits(&whole[3..], 0..=59)?,
        // 60 is a leap second.
        second: two_digits(whole.get(6..).unwrap_or("00"), 0..=60)?,
        nanosecond: format!("{fraction:0<9.9}").parse().ok()?,
    })
}

fn offset(text: &str) -> Option<Offset> {
    let (sign, amount) = match text.split_at(1) {
        ("+", amount) => (1, time(amount)?),
        ("-", amount) => (-1, time(amount)?),
        _ => return Some(Offset { minutes: 0 }),
    };
    let minutes = sign * (i16::from(amount.hour) * 60 + i16::from(amount.minute));
    Some(Offset { minutes })
}

fn two_digits(text: &str, allowed: RangeInclusive<u8>) -> Option<u8> {
    text[..2].parse().ok().filter(|it| allowed.contains(it))
}
