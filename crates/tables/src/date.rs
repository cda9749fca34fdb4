//! The dates in `head`, which count seconds from 1904.

/// Seconds from 1904 to 1970.
pub const UNIX_EPOCH: i64 = 2_082_844_800;

const DAY: i64 = 86_400;
const WEEKDAYS: [&str; 7] = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"];
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// Seconds from 1970 to a time in UTC.
pub fn unix_time([year, month, day, hour, minute, second]: [i64; 6]) -> i64 {
    // Counting years from March puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days =
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469;
    ((days * 24 + hour) * 60 + minute) * 60 + second
}

/// A date as `Thu Jan  1 00:00:00 1970`. Of one that no calendar has, the low 32 bits count.
pub(crate) fn spell(stored: i64) -> String {
    let start = |year, month| unix_time([year, month, 1, 0, 0, 0]);
    let is_real = (0..start(10_000, 1) + UNIX_EPOCH).contains(&stored);
    let time = if is_real { stored } else { stored & 0xFFFF_FFFF } - UNIX_EPOCH;
    let year = (1904..10_000).take_while(|&year| start(year, 1) <= time).last().unwrap_or(1904);
    let month = (1..=12).rfind(|&month| start(year, month) <= time).unwrap_or(1);
    let (day, clock) = (1 + (time - start(year, month)) / DAY, time.rem_euclid(DAY));
    let weekday = WEEKDAYS[time.div_euclid(DAY).rem_euclid(7) as usize];
    let (month, hour, minute, second) =
        (MONTHS[month as usize - 1], clock / 3600, clock / 60 % 60, clock % 60);
    format!("{weekday} {month} {day:2} {hour:02}:{minute:02}:{second:02} {year}")
}

/// The inverse of [`spell`]. The day of the week is not checked.
pub(crate) fn parse(text: &str) -> Option<i64> {
    let words: Vec<_> = text.split([' ', ':']).filter(|word| !word.is_empty()).collect();
    let [_, month, day, hour, minute, second, year] = words[..] else { return None };
    let month = 1 + MONTHS.iter().position(|name| *name == month)? as i64;
    let number = |text: &str, most| text.parse().ok().filter(|number| (0..=most).contains(number));
    let [hour, minute, second] = [number(hour, 23)?, number(minute, 59)?, number(second, 61)?];
    Some(
        unix_time([number(year, 9999)?, month, number(day, 31)?, hour, minute, second])
            + UNIX_EPOCH,
    )
}
