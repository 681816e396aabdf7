use chrono::NaiveDate;
use futures::stream::BoxStream;
use markirovka_core::{Result, open_enum, setters};
use markirovka_http::lenient::{or_default, value};
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_with::skip_serializing_none;

use super::paging::{Filter, List, Page, Rows};
use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// One page of tasks (`getTasks`). The manual's example filters on `tsk_status`.
    pub async fn get_tasks(&self, rows: Rows, filter: &[Filter]) -> Result<Page<Task>> {
        List::new(GET_TASKS, None, filter).page(self, rows).await
    }

    /// All pages of [`get_tasks`](Self::get_tasks).
    pub fn stream_tasks(&self, filter: &[Filter]) -> BoxStream<'static, Result<Task>> {
        List::new(GET_TASKS, None, filter).stream(self, |item: &Task| item.row)
    }

    /// Makes a task and gives its id (`addTask`).
    pub async fn add_task(&self, task: &NewTask) -> Result<String> {
        self.create(ADD_TASK.with(None, task)?).await
    }

    /// Moves a task to another status (`setTaskStatus`).
    pub async fn set_task_status(&self, id: &str, status: TaskStatus) -> Result<()> {
        self.change(SET_TASK_STATUS.with(Some(id), &json!({ "status": status }))?).await
    }

    /// Hands a task to another user (`delegateTask`).
    pub async fn delegate_task(&self, id: &str, user_id: &str) -> Result<()> {
        self.change(DELEGATE_TASK.with(Some(id), &json!({ "executor_id": user_id }))?).await
    }
}

open_enum! {
    /// How much a task matters.
    pub enum Importance {
        /// Less than usual.
        Low = "Низкая",
        /// As usual: the service's default.
        Normal = "Обычная",
        /// More than usual.
        High = "Высокая",
        /// Most of all.
        Critical = "Критическая",
    }
}

open_enum! {
    /// Where a task is. The manual has no full list.
    pub enum TaskStatus {
        /// Given to someone.
        Assigned = "Назначена",
        /// Being worked on.
        InProgress = "В работе",
    }
}

/// A task (задача) for Sfera's users.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Task {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The task's id.
    #[serde(rename = "tsk_id", deserialize_with = "value")]
    pub id: String,
    /// Its title.
    #[serde(rename = "tsk_name")]
    pub name: Option<String>,
    /// How much it matters.
    #[serde(rename = "tsk_importance")]
    pub importance: Option<Importance>,
    /// Where it is.
    #[serde(rename = "tsk_status")]
    pub status: Option<TaskStatus>,
    /// The day on which it was made.
    #[serde(rename = "tsk_created", default, deserialize_with = "wire::day")]
    pub created_on: Option<NaiveDate>,
    /// The day by which it is due.
    #[serde(rename = "tsk_deadline", default, deserialize_with = "wire::day")]
    pub deadline: Option<NaiveDate>,
    /// The name of who made it.
    #[serde(rename = "tsk_creator")]
    pub creator: Option<String>,
    /// What is to be done.
    #[serde(rename = "tsk_cmt")]
    pub description: Option<String>,
    /// The names of who is to do it.
    #[serde(default, deserialize_with = "or_default")]
    pub executors: Vec<String>,
}

/// A task to make.
#[skip_serializing_none]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewTask {
    /// Its title.
    #[serde(rename = "tsk_name")]
    pub name: String,
    /// How much it matters.
    #[serde(rename = "tsk_importance")]
    pub importance: Option<Importance>,
    /// The day by which it is due.
    #[serde(rename = "tsk_deadline", serialize_with = "wire::write_day")]
    pub deadline: Option<NaiveDate>,
    /// The task that it is a part of.
    #[serde(rename = "tsk_parent_id")]
    pub parent_id: Option<String>,
    /// What is to be done.
    #[serde(rename = "tsk_cmt")]
    pub description: Option<String>,
    /// The ids of the users who are to do it.
    #[serde(rename = "executors")]
    pub executor_ids: Option<Vec<String>>,
}

impl NewTask {
    /// Takes what the service requires.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            importance: None,
            deadline: None,
            parent_id: None,
            description: None,
            executor_ids: None,
        }
    }
}

setters!(NewTask {
    importance: Importance,
    deadline: NaiveDate,
    parent_id: impl Into<String>,
    description: impl Into<String>,
    executor_ids: Vec<String>,
});
