//! Blocks: the packs in which codes are drawn from an order.

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Result};
use markirovka_http::lenient;
use serde::Deserialize;

use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies},
};

replies! {
    /// A block of codes.
    pub struct Block {
        /// Its id.
        #[serde(deserialize_with = "wire::id")]
        pub block_id: String,
        /// The full codes.
        #[serde_with(skip_apply)]
        pub codes: Vec<String>,
    }

    /// A block that was drawn.
    pub struct BlockInfo {
        /// Its id.
        #[serde(deserialize_with = "wire::id")]
        pub block_id: String,
        /// When it was drawn, to the second.
        pub block_date_time: Option<DateTime<Utc>>,
        /// How many codes it holds.
        #[serde(deserialize_with = "lenient::value")]
        pub quantity: u32,
    }
}

impl Gismt {
    /// Draws new codes. **Every call uses codes up**, so it is never sent twice. After
    /// `OutcomeUnknown`, find the block with [`blocks`](Self::blocks). [`CodeOrders::pack`] does
    /// all of this.
    ///
    /// [`CodeOrders::pack`]: markirovka_core::CodeOrders::pack
    pub async fn draw_codes(&self, order_id: &str, gtin: Gtin, quantity: u32) -> Result<Block> {
        wire::check_count("codes", quantity as usize, limits::PACK_CODES as usize)?;
        let request = self.request(operations::DRAW_CODES)?.query("orderId", order_id);
        self.json(request.query("gtin", gtin).query("quantity", quantity)).await
    }

    /// The blocks drawn from a line that is still open, in no promised order.
    pub async fn blocks(&self, order_id: &str, gtin: Gtin) -> Result<Vec<BlockInfo>> {
        #[derive(Deserialize)]
        struct Blocks {
            #[serde(deserialize_with = "lenient::or_default")]
            blocks: Vec<BlockInfo>,
        }
        let request = self.request(operations::BLOCKS)?.query("orderId", order_id);
        Ok(self.json::<Blocks>(request.query("gtin", gtin)).await?.blocks)
    }

    /// The codes of a block again, while its line is open.
    pub async fn repeat_block(&self, block_id: &str) -> Result<Block> {
        self.json(self.request(operations::REPEAT_BLOCK)?.query("blockId", block_id)).await
    }
}
