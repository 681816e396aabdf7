use std::{cell::Cell, time::Duration};

use futures::future::join_all;
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::{Request, Token, TokenCache};
use tokio::time::{advance, sleep};

use crate::READ;

async fn log_in(logins: &Cell<u32>, succeeds: bool) -> Result<Token> {
    logins.set(logins.get() + 1);
    sleep(Duration::from_secs(1)).await;
    let token = Token {
        secret: logins.get().to_string().into(),
        lifetime: Some(Duration::from_secs(1800)),
    };
    succeeds.then_some(token).ok_or_else(|| Error::new(ErrorKind::Unauthorized, "wrong password"))
}

#[tokio::test(start_paused = true)]
async fn a_token_is_renewed_early_and_once_for_all_tasks() {
    let (cache, logins) = (TokenCache::default(), Cell::new(0));
    for (later, expected) in [(0, "1"), (1500, "1"), (200, "2")] {
        advance(Duration::from_secs(later)).await;
        let tokens = join_all((0..50).map(|_| cache.get(log_in(&logins, true)))).await;
        assert!(tokens.iter().all(|token| token.as_ref().unwrap().expose() == expected));
    }
    assert_eq!(logins.get(), 2);
}

#[tokio::test(start_paused = true)]
async fn a_failed_login_is_not_tried_by_each_waiting_task() {
    let (cache, logins) = (TokenCache::default(), Cell::new(0));
    let results = join_all((0..50).map(|_| cache.get(log_in(&logins, false)))).await;
    assert!(results.iter().all(Result::is_err));
    assert_eq!(logins.get(), 1);
    assert_eq!(cache.get(log_in(&logins, true)).await.unwrap().expose(), "2");
}

#[tokio::test(start_paused = true)]
async fn a_late_refusal_of_an_old_token_keeps_the_new_one() {
    let (cache, logins) = (TokenCache::default(), Cell::new(0));
    let refused = Request::new(READ).bearer(&cache.get(log_in(&logins, true)).await.unwrap());
    for _ in 0..2 {
        cache.forget(&refused).await;
        assert_eq!(cache.get(log_in(&logins, true)).await.unwrap().expose(), "2");
    }
}
