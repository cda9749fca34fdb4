//! Commits, and who made them.

use std::fmt;

use super::Id;

/// A commit in git.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Commit {
    /// The whole hash, in hexadecimal.
    pub id: String,
    /// The first line of the message.
    pub summary: String,
    /// Who made the change.
    pub author: Signature,
    /// Who recorded it.
    pub committer: Signature,
    pub(crate) tree: Id,
}

/// A person and a moment, as git records them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// The person's name.
    pub name: String,
    /// Their address, without angle brackets.
    pub email_address: String,
    /// When they signed.
    pub datetime: Timestamp,
}

/// A moment, with the time zone that it was recorded in. It displays in the form of RFC 3339.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timestamp {
    /// Since 1970 began in UTC.
    pub seconds: i64,
    /// How far the zone is ahead of UTC.
    pub offset_minutes: i32,
}

impl Commit {
    pub(super) fn parse(id: &str, bytes: &[u8]) -> Self {
        let text = String::from_utf8_lossy(bytes);
        let (header, message) = text.split_once("\n\n").unwrap_or((&text, ""));
        let field =
            |key| header.lines().find_map(|line| line.strip_prefix(key)).unwrap_or_default();
        Self {
            id: id.into(),
            summary: message.trim_start().lines().next().unwrap_or_default().into(),
            author: Signature::parse(field("author ")),
            committer: Signature::parse(field("committer ")),
            tree: field("tree ").into(),
        }
    }

    /// The first digits of the hash.
    pub fn short_id(&self) -> &str {
        self.id.get(..8).unwrap_or(&self.id)
    }
}

impl Signature {
    fn parse(line: &str) -> Self {
        let (name, rest) = line.split_once('<').unwrap_or((line, ""));
        let (address, time) = rest.rsplit_once('>').unwrap_or((rest, ""));
        let (seconds, zone) = time.trim().split_once(' ').unwrap_or_default();
        let zone = i32::from(zone.parse::<i16>().unwrap_or(0));
        let (seconds, offset_minutes) =
            (seconds.parse().unwrap_or(0), zone / 100 * 60 + zone % 100);
        let datetime = Timestamp { seconds, offset_minutes };
        Self { name: name.trim().into(), email_address: address.into(), datetime }
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DAYS_IN_400_YEARS: i64 = 146_097;
        let local = self.seconds.saturating_add(60 * i64::from(self.offset_minutes));
        let (days, time) = (local.div_euclid(86_400), local.rem_euclid(86_400));
        let mut day = days.rem_euclid(DAYS_IN_400_YEARS);
        let (mut year, mut month) = (1970 + 400 * days.div_euclid(DAYS_IN_400_YEARS), 1);
        loop {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let length =
                [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
            if day < length {
                break;
            }
            (day, year, month) = (day - length, year + i64::from(month == 12), month % 12 + 1);
        }
        let (sign, zone) =
            (if self.offset_minutes < 0 { '-' } else { '+' }, self.offset_minutes.abs());
        write!(f, "{year:04}-{month:02}-{:02}T", day + 1)?;
        write!(f, "{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60)?;
        write!(f, "{sign}{:02}:{:02}", zone / 60, zone % 60)
    }
}

#[test]
fn a_signature_keeps_its_time_zone() {
    let signature = Signature::parse("A Name <a@example.org> 1709253000 -0330");
    assert_eq!((&*signature.name, &*signature.email_address), ("A Name", "a@example.org"));
    assert_eq!(signature.datetime.to_string(), "2024-02-29T21:00:00-03:30");
}
