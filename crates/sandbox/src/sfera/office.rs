//! Organisations, users, price lists, requests and tasks.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{GLN, SferaSandbox, call::*};

#[derive(Clone, Copy)]
pub(super) struct Organization {
    pub(super) id: &'static str,
    pub(super) name: &'static str,
    pub(super) gln: &'static str,
    inn: &'static str,
    /// The id and name of its one user.
    user: (&'static str, &'static str),
}

pub(super) const OWN: Organization = Organization {
    id: "1601",
    name: "ООО \"Песочница\"",
    gln: GLN,
    inn: "7700000009",
    user: ("1701", "Сотрудник 1"),
};
pub(super) const PARTNER: Organization = Organization {
    id: "1602",
    name: "АО \"Партнёр\"",
    gln: "4609997999999",
    inn: "7800000002",
    user: ("1702", "Сотрудник 2"),
};

const PRICE_LIST: Id = 1801;
const REQUEST: Id = 1901;
const TASK: Id = 2001;

/// The text of each button of a request, and the statuses that it leads from and to.
const REQUEST_MOVES: [(&str, &str, &str); 3] = [
    ("Отправить", "Черновик", "Новая"),
    ("Взять в работу", "Новая", "В работе"),
    ("Закрыть заявку (исполнена)", "В работе", DONE),
];
const DONE: &str = "Исполнена";
const ASSIGNED: &str = "Назначена";
const NORMAL: &str = "Обычная";

#[derive(Serialize, Deserialize)]
pub(super) struct Office {
    request: RequestState,
    tasks: BTreeMap<Id, Task>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RequestState {
    status: String,
    comments: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Task {
    fields: TaskFields,
    status: String,
    created: Option<Day>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct TaskFields {
    tsk_importance: Option<String>,
    tsk_deadline: Option<Day>,
    tsk_parent_id: Option<String>,
    tsk_name: String,
    tsk_cmt: Option<String>,
    executors: Vec<String>,
}

pub(super) fn get_organizations(call: &Call) -> Answer {
    call.page([OWN, PARTNER].map(|Organization { id, name, gln, inn, .. }| {
        json!({ "id": id, "name_short": name, "name_full": name, "gln": gln, "inn": inn })
    }))
}

pub(super) fn get_users(call: &Call) -> Answer {
    call.page(
        [OWN, PARTNER]
            .map(|it| json!({ "usr_id": it.user.0, "usr_fio": it.user.1, "usr_org_id": it.id })),
    )
}

pub(super) fn get_price_lists(call: &Call) -> Answer {
    call.page([json!({
        "pl_id": PRICE_LIST.to_string(),
        "pl_display_name": "Напитки",
        "pl_kind": "listing",
        "pl_status": "Черновик",
        "pl_currency_code": "643",
        "pl_date_start": "15.01.2025",
        "seller_id": OWN.id,
        "seller_name": OWN.name,
        "buyer_id": PARTNER.id,
        "buyer_name": PARTNER.name,
        "pl_is_my": 1,
    })])
}

fn user_name(id: &str) -> Answer<&'static str> {
    let mut users = [OWN.user, PARTNER.user].into_iter();
    users.find(|user| user.0 == id).map(|user| user.1).ok_or_else(Refusal::absent)
}

impl SferaSandbox {
    /// The price list offers the first four products.
    pub(super) fn get_price_list_items(&self, call: &Call) -> Answer {
        if call.id()? != PRICE_LIST {
            return Err(Refusal::absent());
        }
        let priced = self.products.iter().zip([45, 60, 85, 120]);
        call.page(priced.map(|((id, product), price)| {
            json!({
                "pi_id": format!("{PRICE_LIST}{id}"),
                "pi_prod_id": id.to_string(),
                "pi_price": price,
                "prod_name": product.fields.prod_name,
                "prod_gtin": product.gtin_text(),
            })
        }))
    }

    pub(super) fn add_task(&mut self, call: &Call) -> Answer {
        let fields: TaskFields = call.data()?;
        required_text(Some(&fields.tsk_name), "tsk_name")?;
        let importance = fields.tsk_importance.as_deref().unwrap_or(NORMAL);
        one_of(importance, &["Низкая", NORMAL, "Высокая", "Критическая"])?;
        for executor in &fields.executors {
            user_name(executor)?;
        }
        if let Some(parent) = &fields.tsk_parent_id {
            self.office.task(parse_id(parent)?)?;
        }
        let id = self.next_id();
        let task = Task { fields, status: ASSIGNED.into(), created: Some(Day::of(call.now)) };
        self.office.tasks.insert(id, task);
        call.done(id)
    }
}

impl Office {
    pub(super) fn new() -> Self {
        let fields = TaskFields {
            tsk_name: "Проверить карточки напитков".into(),
            executors: vec![OWN.user.0.into()],
            ..TaskFields::default()
        };
        Self {
            request: RequestState { status: "Черновик".into(), comments: None },
            tasks: [(TASK, Task { fields, status: ASSIGNED.into(), created: None })].into(),
        }
    }

    pub(super) fn get_requests(&self, call: &Call) -> Answer {
        let RequestState { status, comments } = &self.request;
        let options = REQUEST_MOVES.map(|(text, from, to)| {
            let barred = if from == status { "0" } else { "1" };
            json!({ "displayText": text, "newStatus": to, "isDisabled": barred })
        });
        call.page([json!({
            "id": REQUEST.to_string(),
            "type": "Создание ЦП",
            "name": format!("Заявка на оцифровку товаров №{REQUEST}"),
            "date": "15.01.2025",
            "status": status,
            "actual": Flag(status != DONE),
            "sender": OWN.user.1,
            "comments": comments,
            "options": options,
        })])
    }

    pub(super) fn set_request_status(&mut self, call: &Call) -> Answer {
        if call.id()? != REQUEST {
            return Err(Refusal::absent());
        }
        let new: RequestState = call.data()?;
        if !REQUEST_MOVES
            .iter()
            .any(|(_, from, to)| *from == self.request.status && *to == new.status)
        {
            return Err(Refusal::new(409, "Такой переход статуса недоступен"));
        }
        self.request = new;
        call.done(REQUEST)
    }

    pub(super) fn get_tasks(&self, call: &Call) -> Answer {
        call.page(self.tasks.iter().map(|(id, Task { fields, status, created })| {
            let executors = fields.executors.iter().filter_map(|id| user_name(id).ok());
            json!({
                "tsk_id": id.to_string(),
                "tsk_name": fields.tsk_name,
                "tsk_importance": fields.tsk_importance.as_deref().unwrap_or(NORMAL),
                "tsk_status": status,
                "tsk_created": created,
                "tsk_deadline": fields.tsk_deadline,
                "tsk_creator": OWN.user.1,
                "tsk_cmt": fields.tsk_cmt,
                "executors": Vec::from_iter(executors),
            })
        }))
    }

    pub(super) fn set_task_status(&mut self, call: &Call) -> Answer {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            status: String,
        }
        let id = call.id()?;
        let Data { status } = call.data()?;
        one_of(&status, &[ASSIGNED, "В работе", DONE])?;
        self.task(id)?.status = status;
        call.done(id)
    }

    pub(super) fn delegate_task(&mut self, call: &Call) -> Answer {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            executor_id: String,
        }
        let id = call.id()?;
        let Data { executor_id } = call.data()?;
        user_name(&executor_id)?;
        self.task(id)?.fields.executors = vec![executor_id];
        call.done(id)
    }

    fn task(&mut self, id: Id) -> Answer<&mut Task> {
        self.tasks.get_mut(&id).ok_or_else(Refusal::absent)
    }
}
