use chrono::{TimeDelta, Utc};
use markirovka::{
    CodeOrders, CodeState, ErrorKind, Gtin, MarkingCode, OrderLine, OrderRequest, OrderState,
    Ownership, PackRequest, Production, Release, Report, ReportState,
};
use markirovka_sandbox::{Control, Fault};

use super::Suite;

impl Suite {
    /// The checks of codes, against a simulator with no delays that takes orders for `gtin`.
    pub async fn ordering(
        &mut self,
        service: &dyn CodeOrders,
        control: &Control,
        group: &str,
        gtin: Gtin,
    ) {
        let request = |reference, quantity| {
            OrderRequest::new(reference, group, [OrderLine::new(gtin, quantity)])
                .release(Release::Import)
        };
        control.script(Fault::drop_reply());
        let lost = service.order(&request("ref-1", 5)).await;
        assert_eq!(lost.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
        let other = service.order(&request("ref-10", 1)).await.unwrap();
        let [order] = &service.find_orders("ref-1").await.unwrap()[..] else {
            panic!("not one order has the reference")
        };
        assert!(*order != other && service.find_orders("ref").await.unwrap().is_empty());
        self.passed.push("an order whose reply was lost is found by its reference, once");

        let pack = async |quantity, after| {
            service.pack(&PackRequest::new(order.clone(), gtin, quantity, after)).await.unwrap()
        };
        assert_eq!(service.order_status(order).await.unwrap().state, OrderState::Ready);
        let first = pack(2, None).await;
        let second = pack(2, Some(first.id.clone())).await;
        assert_eq!(
            (pack(2, None).await, pack(2, Some(first.id.clone())).await),
            (first.clone(), second.clone())
        );
        assert!(
            first.codes.len() == 2
                && first
                    .codes
                    .iter()
                    .all(|code| code.gtin() == gtin && !second.codes.contains(code))
        );
        let issued: Vec<_> =
            service.packs(order, &gtin).await.unwrap().into_iter().map(|pack| pack.id).collect();
        assert_eq!(issued, [first.id, second.id]);
        let line = service.order_status(order).await.unwrap().lines.remove(0);
        assert_eq!((line.issued, line.remaining), (4, 1));
        self.passed.push("a pack is repeated until the cursor moves");

        self.reporting(service, control, group, first.codes, &second.codes[0]).await;
        service.close(order).await.unwrap();
        assert_eq!(service.order_status(order).await.unwrap().state, OrderState::Closed);
        self.passed.push("an order can be closed");
    }

    async fn reporting(
        &mut self,
        service: &dyn CodeOrders,
        control: &Control,
        group: &str,
        codes: Vec<MarkingCode>,
        unreported: &MarkingCode,
    ) {
        let (now, asked) = (Utc::now(), [codes[0].identification(), unreported.identification()]);
        let production = Production::new(group, "RU".parse().unwrap())
            .produced_at(now)
            .expires_at(now + TimeDelta::days(90));
        let report = Report::Applied { codes, production };
        control.script(Fault::drop_reply());
        assert_eq!(
            service.report(&report, None).await.unwrap_err().kind(),
            ErrorKind::OutcomeUnknown
        );
        let [document] = &service.find_reports(&report, now).await.unwrap()[..] else {
            panic!("not one document has the codes")
        };
        assert_eq!(service.report_status(document).await.unwrap().state, ReportState::Accepted);
        let known: Vec<_> = service
            .inspect(&asked)
            .await
            .unwrap()
            .into_iter()
            .map(|info| (info.ownership, info.state))
            .collect();
        assert_eq!(
            known,
            [(Ownership::Own, Some(CodeState::Applied)), (Ownership::Own, Some(CodeState::Issued))]
        );
        self.passed.push("a report whose reply was lost is found by its codes, once");
    }
}
