//! Downloading packs so that a repeated one arrives whole.
//!
//! The service may check a repeat's quantity against what is left, and may or may not keep the
//! pack's first size. The list of packs says what size to expect.

use markirovka_core::{ErrorKind, Gtin, OrderId, Pack, PackId, PackInfo, PackRequest, Result};

use crate::{Protocol, api::SubOrderFilter, error::local, operations::CODES};

/// The service's error for a quantity above `leftInBuffer`.
const BAD_QUANTITY: &str = "603";

pub(crate) async fn list(
    protocol: &Protocol,
    order: &OrderId,
    gtin: Gtin,
) -> Result<Vec<PackInfo>> {
    let mut packs = protocol.issued_packs(order, gtin).await?.packs;
    if packs.iter().all(|pack| pack.pack_date_time.is_some()) {
        packs.sort_by_key(|pack| pack.pack_date_time);
    }
    Ok(packs.into_iter().map(|pack| PackInfo::new(pack.pack_id, pack.quantity)).collect())
}

pub(crate) async fn download(protocol: &Protocol, request: &PackRequest) -> Result<Pack> {
    // List first: if listing failed after the download, a pack in hand would be dropped.
    let listed = listed_so_far(protocol, request).await?;
    let quantity = match listed.get(cursor_position(&listed, request)) {
        Some(issued) => issued.quantity,
        None => request.quantity,
    };
    let refusal = match ask(protocol, request, quantity).await {
        Ok(pack) => return whole(protocol, pack, &listed),
        Err(error) if error.code() == Some(BAD_QUANTITY) && quantity > 1 => error,
        Err(error) => return Err(error),
    };
    // The refused request may itself have been a retry, after a reply that was lost.
    let listed = listed_so_far(protocol, request).await?;
    let position = cursor_position(&listed, request);
    if listed.get(position).is_some() {
        return whole(protocol, ask(protocol, request, 1).await?, &listed);
    }
    let covered = count(&listed);
    let passed = total_passed(protocol, request).await?;
    if position > listed.len() || passed <= covered {
        return Err(refusal);
    }
    // A pack has left that is not listed yet. It holds all that has left since the cursor.
    let pack = ask(protocol, request, 1).await?;
    let expected = PackInfo::new(pack.id.clone(), passed - covered);
    whole(protocol, pack, &[expected])
}

/// The id of the listed pack that follows the request's cursor.
pub(crate) async fn listed_id(
    protocol: &Protocol,
    request: &PackRequest,
) -> Result<Option<PackId>> {
    let listed = listed_so_far(protocol, request).await?;
    Ok(listed.get(cursor_position(&listed, request)).map(|pack| pack.id.clone()))
}

/// A service that refuses to list a line's packs may still give them.
async fn listed_so_far(protocol: &Protocol, request: &PackRequest) -> Result<Vec<PackInfo>> {
    match list(protocol, &request.order, request.gtin).await {
        Err(error) if is_refusal(error.kind()) => Ok(Vec::new()),
        outcome => outcome,
    }
}

fn is_refusal(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::Invalid | ErrorKind::NotFound | ErrorKind::Decode)
}

/// Where the pack after the cursor stands in `listed`. It is past the end for an unlisted cursor.
fn cursor_position(listed: &[PackInfo], request: &PackRequest) -> usize {
    let Some(after) = &request.after else { return 0 };
    listed.iter().position(|pack| pack.id == *after).unwrap_or(listed.len()) + 1
}

fn count(packs: &[PackInfo]) -> u32 {
    packs.iter().map(|pack| pack.quantity).fold(0, u32::saturating_add)
}

async fn total_passed(protocol: &Protocol, request: &PackRequest) -> Result<u32> {
    let filter = SubOrderFilter::default().order_id(request.order.clone());
    let lines = protocol.sub_orders_page(&filter).await?;
    let line = lines
        .iter()
        .find(|line| line.parent_order_id == request.order && line.gtin == Some(request.gtin));
    Ok(line.and_then(|line| line.total_passed).unwrap_or(0))
}

async fn ask(protocol: &Protocol, request: &PackRequest, quantity: u32) -> Result<Pack> {
    let mut request = request.clone();
    request.quantity = quantity;
    protocol.download_codes(&request).await
}

/// Refuses a part of a pack: once the cursor moved past it, the rest would be lost.
fn whole(protocol: &Protocol, pack: Pack, listed: &[PackInfo]) -> Result<Pack> {
    let received = pack.codes.len() + pack.unreadable.len();
    match listed.iter().find(|issued| issued.id == pack.id) {
        Some(issued) if received < issued.quantity as usize => {
            let message = format!(
                "pack {} holds {} codes, and the service repeated only {received} of them; try \
                 again later, or download it in the cabinet",
                pack.id, issued.quantity
            );
            Err(local(protocol.system(), &CODES, ErrorKind::Unavailable, message))
        }
        _ => Ok(pack),
    }
}
