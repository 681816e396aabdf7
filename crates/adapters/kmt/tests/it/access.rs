//! Sub-accounts.

use std::sync::Mutex;

use futures::TryStreamExt;
use markirovka_core::{ErrorKind, Result, SignatureKind, Signer, SignerCapabilities, async_trait};
use markirovka_kmt::api::*;
use markirovka_sandbox::{
    SandboxSigner,
    kmt::{PARTNER_API_KEY, PARTNER_INN},
};

use crate::support::{SECOND, client, long_ago, sandbox};

/// Notes how many documents each prompt had.
#[derive(Default)]
struct Desk(Mutex<Vec<usize>>);

#[async_trait]
impl Signer for Desk {
    fn capabilities(&self) -> SignerCapabilities {
        SandboxSigner::default().capabilities()
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.0.lock().unwrap().push(documents.len());
        SandboxSigner::default().sign(kind, documents).await
    }
}

#[tokio::test]
async fn full_access_is_granted_and_revoked_in_one_call() {
    for format in [Format::Json, Format::Xml] {
        let (_server, kmt) = sandbox(format).await;
        let (grant, desk) = ([AccessChange::grant(PARTNER_INN)], Desk::default());
        let granted = kmt.change_access(&grant, &desk).await.unwrap();
        assert_eq!((&granted.changed[0].access, granted.errors.len()), (&Some(Access::Granted), 0));
        let accounts: Vec<_> = kmt.subaccounts().try_collect().await.unwrap();
        assert_eq!((&*accounts[0].inn, accounts[0].full_access), (PARTNER_INN, true));

        let again = kmt.change_access(&grant, &desk).await.unwrap();
        assert_eq!((again.changed.len(), again.errors[0].code), (0, Some(98)));

        let revoked = kmt.change_access(&[AccessChange::revoke(PARTNER_INN)], &desk).await.unwrap();
        assert_eq!(revoked.changed[0].access, Some(Access::Revoked));
        assert_eq!(kmt.subaccounts().try_collect::<Vec<_>>().await.unwrap(), []);
        assert_eq!(*desk.0.lock().unwrap(), [1, 1], "nothing to sign is no prompt");
    }
}

#[tokio::test]
async fn many_gtins_and_accounts_take_one_prompt() {
    let (server, kmt) = sandbox(Format::Json).await;
    let gtins = server.state().seed(1300, long_ago(), SECOND);
    let mut changes = vec![AccessChange::grant(PARTNER_INN).gtins(&gtins[..1200])];
    changes.extend((0..120).map(|number| AccessChange::grant(format!("50{number:08}"))));
    let desk = Desk::default();
    let outcome = kmt.change_access(&changes, &desk).await.unwrap();
    assert_eq!((outcome.changed.len(), outcome.errors.len()), (122, 0));
    assert_eq!(*desk.0.lock().unwrap(), [122]);
    assert_eq!(
        kmt.subaccount_gtins(PARTNER_INN).try_collect::<Vec<_>>().await.unwrap().len(),
        1200
    );

    let partner = client(server.url(), PARTNER_API_KEY, Format::Json);
    let shared =
        partner.shared_gtins(SharedGtinQuery::default().gtins(&gtins[..]).limit(700).offset(5));
    assert_eq!(shared.try_collect::<Vec<_>>().await.unwrap().len(), 1195);
    let query = CardQuery::gtins([gtins[0], gtins[1299]]).subaccount(true);
    assert_eq!(partner.own_cards(&query).await.unwrap().len(), 1);
}

#[tokio::test]
async fn an_empty_list_of_gtins_never_becomes_full_access() {
    let (server, kmt) = sandbox(Format::Json).await;
    for bad in [AccessChange::grant(PARTNER_INN).gtins([]), AccessChange::grant("12345")] {
        let changes = [AccessChange::grant("5000000001"), bad];
        let error = kmt.change_access(&changes, &Desk::default()).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
    }
    let unfit = SandboxSigner::only([SignatureKind::Attached]);
    let error = kmt.change_access(&[AccessChange::grant(PARTNER_INN)], &unfit).await.unwrap_err();
    assert_eq!((error.kind(), server.requests().len()), (ErrorKind::Unsupported, 0));
}
