//! Two laws, in JSON.

use super::LawsDetail;
use crate::report::json::value::{Json, object};

impl From<&LawsDetail> for Json {
    fn from(laws: &LawsDetail) -> Json {
        let event = laws.event.as_ref().map(|event| {
            let [left, right] = &event.sides;
            let least_gap = laws.lead.map(|lead| lead.least);
            object! { text: &event.text, left: left, right: right, least_gap: least_gap }
        });
        let bins = laws.bins.iter().map(|bin| {
            let [left, right] = bin.shares;
            object! { label: &bin.label, left: left, right: right, in_event: bin.in_event }
        });
        object! { observed: laws.observed, ratio: laws.ratio, event: event, bins: Json::list(bins) }
    }
}
