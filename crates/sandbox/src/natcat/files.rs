//! A request's photos and documents. Only their names are kept.

use chrono::{DateTime, Utc};
use serde_json::json;

use super::{
    NatcatSandbox,
    content::VIEWS,
    refusal::{Answer, Refusal, done, reply},
    request::Status,
};
use crate::kit::Request;

const MAX_SIZE: usize = 5 << 20;

impl NatcatSandbox {
    pub(super) fn upload_image(
        &mut self,
        id: u64,
        request: &Request,
        now: DateTime<Utc>,
    ) -> Answer {
        if !request.param("imageType").is_some_and(|view| VIEWS.contains(&view)) {
            return Err(Refusal::validation("Некорректное значение imageType"));
        }
        self.upload(id, request, &["jpg", "jpeg", "png", "webp"], now)
    }

    pub(super) fn upload_document(
        &mut self,
        id: u64,
        request: &Request,
        now: DateTime<Utc>,
    ) -> Answer {
        self.upload(id, request, &["pdf"], now)
    }

    fn upload(
        &mut self,
        id: u64,
        request: &Request,
        extensions: &[&str],
        now: DateTime<Utc>,
    ) -> Answer {
        self.request(id)?.must_be_in(&Status::EDITABLE)?;
        let parts = request.parts().unwrap_or_default();
        let Some(file) = parts.iter().find(|part| part.name == "file") else {
            return Err(Refusal::validation("Не передан file"));
        };
        let original = file.file_name.as_deref().unwrap_or_default();
        let extension = original.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        if !extensions.contains(&extension.as_str()) {
            return Err(Refusal::validation("Недопустимый тип файла"));
        }
        if file.body.is_empty() || file.body.len() > MAX_SIZE {
            return Err(Refusal::validation("Файл пуст или больше 5 МБ"));
        }
        let number = self.next_number();
        let name = format!("file-{number}.{extension}");
        self.request_mut(id)?.uploaded.insert(name.clone());
        reply(json!({
            "id": number,
            "filename": name,
            "originalFilename": original,
            "fileExtension": extension,
            "sizeBytes": file.body.len(),
            "createdAt": now.timestamp_millis(),
        }))
    }

    pub(super) fn delete_file(&mut self, id: u64, name: &str) -> Answer {
        let request = self.request_mut(id)?;
        request.must_be_in(&Status::EDITABLE)?;
        if !request.uploaded.remove(name) {
            return Err(Refusal::not_found());
        }
        request.content.images.retain(|file| file.file_name != name);
        request.content.documents.retain(|file| file.file_name != name);
        done()
    }
}
