//! Dates and times as text, in the form that a picture string gives.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime, Time, date};

use super::{EPOCH, message};

const MONTHS: &str =
    "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER";

/// A picture string's terms. Any other character stands alone.
fn terms(mut picture: &str) -> impl Iterator<Item = &str> {
    const TERMS: [&str; 19] = [
        "YYYY", "YYY", "ZYY", "YY", "Y", "MM", "ZM", "DDD", "DD", "ZD", "HH", "ZH", "MI", "SS",
        "999", "99", "9", "AP", "ap",
    ];
    std::iter::from_fn(move || {
        let first = picture.chars().next()?;
        let run =
            picture.bytes().take_while(|it| char::from(it.to_ascii_uppercase()) == first).count();
        let length = if matches!(first, 'M' | 'W') && run >= 3 {
            run + usize::from(picture[run..].starts_with(['Z', 'z']))
        } else {
            TERMS
                .iter()
                .find(|term| picture.starts_with(**term))
                .map_or(first.len_utf8(), |it| it.len())
        };
        let term;
        (term, picture) = picture.split_at(length);
        Some(term)
    })
}

pub fn format(time: DateTime, picture: &str) -> String {
    let picture = if picture.trim().is_empty() { "MM/DD/YY HH:MI:SS AP" } else { picture };
    let is_twelve = terms(picture).any(|term| term.eq_ignore_ascii_case("AP"));
    let show = |pattern: &str| time.strftime(pattern).to_string();
    let shown = terms(picture).map(|term| match term {
        "YYYY" | "YYY" | "ZYY" | "YY" | "Y" => show("%Y")[4 - term.len()..].to_owned(),
        "MM" => show("%m"),
        "ZM" => show("%-m"),
        "DDD" => show("%j"),
        "DD" => show("%d"),
        "ZD" => show("%-d"),
        "HH" => show(if is_twelve { "%I" } else { "%H" }),
        "ZH" => show(if is_twelve { "%-I" } else { "%-H" }),
        "MI" => show("%M"),
        "SS" => show("%S"),
        "999" | "99" | "9" => format!("{:03}", time.millisecond())[..term.len()].to_owned(),
        "AP" => show("%p"),
        "ap" => show("%P"),
        _ if term.len() >= 3 && term.is_ascii() => {
            let name = show(if term.starts_with('M') { "%B" } else { "%A" });
            let name =
                if term.as_bytes()[1].is_ascii_uppercase() { name.to_uppercase() } else { name };
            let width = term.len();
            if term.ends_with(['Z', 'z']) {
                format!("{name:.width$}")
            } else {
                format!("{name:width$.width$}")
            }
        }
        _ => term.to_owned(),
    });
    shown.collect()
}

/// An error is the number of a message.
pub fn parse(text: &str, picture: &str, this_year: i16) -> Result<DateTime, u16> {
    let picture = if picture.trim().is_empty() { "MM/DD/YY" } else { picture.trim_end() };
    let mut rest = if picture.starts_with(' ') { text } else { text.trim_start_matches(' ') };
    let (mut year, mut month, mut day, mut ordinal) = (None, None, None, None);
    let (mut clock, mut afternoon) = ([0; 4], None);
    let mut terms = terms(picture).peekable();
    while let Some(term) = terms.next() {
        let is_name = term.len() >= 3 && term.starts_with(['M', 'W']);
        if is_name || term.eq_ignore_ascii_case("AP") {
            let word;
            (word, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
            let word = word.to_ascii_uppercase();
            if term.starts_with('M') {
                let found =
                    MONTHS.split(' ').position(|it| word.len() >= 3 && it.starts_with(&word));
                month = Some(found.ok_or(message::BAD_MONTH)? as i16 + 1);
            }
            afternoon = if is_name { afternoon } else { Some(word == "PM") };
            continue;
        }
        if term.chars().count() == 1 && !matches!(term, "Y" | "9") {
            rest = rest.strip_prefix(|_| true).unwrap_or(rest);
            continue;
        }
        if rest.trim().is_empty() {
            if term.contains(['Y', 'D']) || matches!(term, "MM" | "ZM") {
                return Err(message::INSUFFICIENT);
            }
            break;
        }
        // Leading zeros may be left out where a delimiter follows.
        let blanks = usize::from(rest.starts_with(' ') && term.len() > 1);
        let width = blanks
            + rest[blanks..]
                .bytes()
                .take(term.len() - blanks)
                .take_while(u8::is_ascii_digit)
                .count();
        let is_delimited = terms.peek().is_none_or(|next| next.len() == 1)
            && !rest[width..].starts_with(char::is_alphabetic);
        let value: i16 = rest[blanks..width]
            .parse()
            .ok()
            .filter(|_| width == term.len() || is_delimited)
            .ok_or(message::NOT_NUMERIC)?;
        rest = &rest[width..];
        match term {
            "YY" => year = Some(this_year + 19 - (this_year + 19 - value).rem_euclid(100)),
            "MM" | "ZM" => month = Some(value),
            "DD" | "ZD" => day = Some(value),
            "DDD" => ordinal = Some(value),
            "HH" | "ZH" => clock[0] = value,
            "MI" => clock[1] = value,
            "SS" => clock[2] = value,
            "999" | "99" | "9" => clock[3] = value * 10i16.pow(3 - term.len() as u32),
            _ => year = Some(value),
        }
    }
    let day = day_of(year, month, day, ordinal)?;
    let hour = afternoon.map_or(clock[0], |is_after| clock[0] % 12 + 12 * i16::from(is_after));
    match (clock[0], clock[1], clock[2]) {
        (24.., ..) => Err(message::BAD_HOURS),
        (_, 60.., _) => Err(message::BAD_MINUTES),
        (.., 60..) => Err(message::BAD_SECONDS),
        (_, minute, second) => Ok(day.to_datetime(
            Time::MIN + hour.hours().minutes(minute).seconds(second).milliseconds(clock[3]),
        )),
    }
}

fn day_of(
    year: Option<i16>,
    month: Option<i16>,
    day: Option<i16>,
    ordinal: Option<i16>,
) -> Result<Date, u16> {
    let day = match (year, month, day, ordinal) {
        (None, None, None, None) => return Err(message::BAD_PICTURE),
        (_, Some(0 | 13..), ..) => return Err(message::BAD_MONTH),
        (Some(year), Some(month), Some(day), _) => Date::new(year, month as i8, day as i8),
        (Some(year), _, _, Some(ordinal)) => date(year, 1, 1).with().day_of_year(ordinal).build(),
        _ => return Err(message::INSUFFICIENT),
    };
    Some(day.or(Err(message::BAD_DATE))?).filter(|&it| it > EPOCH).ok_or(message::DATE_RANGE)
}
