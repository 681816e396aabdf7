//! Neutral look-ups, and whose account it is.

use markirovka_aslbelgisi_uz::api::ProductGroup;
use markirovka_core::{
    CodeFacts, CodeOrders, CodeState, ErrorKind, OrderLine, OrderRequest, Ownership, PackRequest,
    PackageLevel, Packing, Step,
};
use markirovka_sandbox::asl::{API_KEY, LOGIN, OTHER_API_KEY, OTHER_TIN, PASSWORD, TIN};

use crate::support::{HOUR, Rig, WATER, client_of, kind, of, sscc, units};

#[tokio::test]
async fn units_and_boxes_show_their_packing_and_history() {
    let rig = Rig::start().await;
    let bottles = units(&rig.applied(ProductGroup::Water, WATER, "UZ", 2).await);
    let package = rig.pack(1, &bottles).await;
    let asked = [sscc(2).into(), package.clone(), bottles[0].clone(), package.clone()];
    let facts = rig.asl.look_up(&asked, None).await.unwrap();
    assert_eq!(facts[0], CodeFacts::unknown(sscc(2).into()));
    assert_eq!((&facts[1].contents, &facts[1].packing), (&Some(bottles.clone()), &Packing::Loose));
    assert_eq!(facts[1], facts[3]);
    assert_eq!(facts[2].state, Some(CodeState::InCirculation));
    assert_eq!(facts[2].packing, Packing::Inside(package.clone()));
    let filed = rig.server.state().documents();
    let history: Vec<_> = facts[2].history.iter().map(|(step, id)| (*step, id.as_str())).collect();
    assert_eq!(history, [(Step::Applied, &*filed[0].id), (Step::Aggregated, &*filed[1].id)]);

    assert_eq!(rig.server.state().code_parent(bottles[0].to_string()), Some(package.to_string()));
    assert!(rig.server.state().unpack_in_cabinet(package.to_string()));
    assert_eq!(rig.facts(&bottles[0]).await.packing, Packing::Loose);
    assert_eq!(rig.facts(&package).await.contents, Some(Vec::new()));
}

#[tokio::test]
async fn without_the_role_for_details_own_codes_still_show_their_state() {
    let rig = Rig::start().await;
    let codes = units(&rig.water(2).await);
    rig.server.state().set_may_read_code_details(false);
    rig.server.state().give_away(codes[1].to_string());
    let expected = CodeFacts::new(codes[0].clone(), Ownership::Own, Some(CodeState::Issued));
    assert_eq!(rig.facts(&codes[0]).await, expected);
    assert_eq!(kind(rig.asl.look_up(&codes, None).await), ErrorKind::Forbidden);
}

#[tokio::test]
async fn a_technical_user_learns_neither_codes_nor_the_taxpayer() {
    let rig = Rig::start().await;
    let codes = units(&rig.water(1).await);
    let asl =
        client_of!(rig.server.url()).login(LOGIN).password(PASSWORD).tin(TIN).build().unwrap();
    assert_eq!(kind(asl.look_up(&codes, None).await), ErrorKind::Forbidden);
    assert_eq!(asl.taxpayer().await.unwrap(), None);
}

#[tokio::test]
async fn the_taxpayer_is_only_one_that_the_service_confirms() {
    let rig = Rig::start().await;
    let taxpayer = async |key: &str, tin: Option<&str>| {
        client_of!(rig.server.url()).api_key(key).maybe_tin(tin).build().unwrap().taxpayer().await
    };
    assert_eq!(taxpayer(API_KEY, None).await.unwrap(), None);
    rig.water(1).await;
    assert_eq!(taxpayer(API_KEY, None).await.unwrap().as_deref(), Some(TIN));
    assert_eq!(taxpayer(OTHER_API_KEY, Some(OTHER_TIN)).await.unwrap().as_deref(), Some(OTHER_TIN));
    assert_eq!(kind(taxpayer(OTHER_API_KEY, Some(TIN)).await), ErrorKind::Config);
}

#[tokio::test]
async fn only_unreported_codes_lapse() {
    let rig = Rig::start().await;
    let applied = units(&rig.applied(ProductGroup::Water, WATER, "UZ", 1).await);
    let unused = units(&rig.water(1).await);
    rig.server.advance(HOUR * 24 * 30);
    assert_eq!(rig.facts(&unused[0]).await.state, Some(CodeState::WrittenOff));
    assert_eq!(rig.facts(&applied[0]).await.state, Some(CodeState::InCirculation));
}

#[tokio::test]
async fn alcohol_comes_in_two_layouts_and_both_are_found() {
    let rig = Rig::start().await;
    let gtins = rig.server.state().add_alcohol();
    let layouts = [(PackageLevel::Unit, 7, 4), (PackageLevel::InnerPack, 13, 8)];
    for (gtin, (level, serial, check)) in gtins.into_iter().zip(layouts) {
        let mut line = OrderLine::new(gtin, 1);
        line.level = level;
        let order = rig.asl.order(&OrderRequest::new("brandy", "alcohol", [line])).await.unwrap();
        let codes = rig.asl.pack(&PackRequest::new(order, gtin, 1, None)).await.unwrap().codes;
        assert_eq!(
            (codes[0].serial().len(), codes[0].as_str().len()),
            (serial, 21 + serial + check)
        );
        assert_eq!(rig.facts(&units(&codes)[0]).await.state, Some(CodeState::Issued));
    }
    assert_eq!(rig.server.state().gtins("alcohol"), [of("04609999000136")]);
}
