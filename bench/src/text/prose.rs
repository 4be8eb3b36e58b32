//! Sentences whose words follow Zipf's law, as those of real prose do.

use super::pick;
use fastrand::Rng;
use std::sync::LazyLock;

/// Words from the most common to the rarest.
type Vocabulary = LazyLock<Vec<&'static str>>;

static ENGLISH: Vocabulary = LazyLock::new(|| {
    "the of and to a in that was it he for with as his on be at by had not but from they she or \
     which you were her all this have we there been one their would when so if no will more out up \
     into do any your what has man could other than our some very time upon about may its only now \
     like little then can should made did us such great before must two these see know over much \
     down after first good men own never most old shall day where those came come himself way work \
     life without go make well through being long say might how am too even again many back here \
     think every people went same last thought away under take found hand eyes still place while \
     just also young yet though against things get ever give years off face nothing right once \
     another left part saw house world head three took new love always put night each between tell \
     mind heart few because thing whom far seemed looking called whole set both got find done heard \
     look name days told let country asked going seen better having home knew side something moment \
     father among course hands woman enough words mother soon full end gave room almost small cannot \
     water want however light quite brought nor word whose given door best turned taken does use \
     morning myself felt until since power themselves used rather began present voice others white \
     works less money next poor stood form within together till large matter kind often certain year \
     friend half order round true anything keep sent wife means believe passed feet near public \
     state hundred children thus hope alone above case dear says person high read city already \
     received fact gone girl known hear times least perhaps sure indeed open body itself along land \
     return leave air nature answered either law help lay point child letter four wish fire cried \
     speak number therefore hour held free during several business whether manner second reason \
     replied united general became behind become question harbour Margaret Lisbon engine window \
     Thursday government information particularly circumstances lighthouse quickly journey Edmund \
     expedition mountain Antwerp observation extraordinary Beatrice telegraph puzzle equipment"
        .split_whitespace()
        .collect()
});

static RUSSIAN: Vocabulary = LazyLock::new(|| {
    "и в не на я что он с как а это по но она они к у ты из мы за вы так же от все был для если уже \
     или когда только может время было человек себя теперь очень жизнь день рука здесь потом дело \
     сказал ничего глаза говорить место город вопрос работа сторона сегодня голова дорога хорошо \
     конечно несколько почему вечером деньги история машина комната письмо утром никогда поезд \
     быстро окно возможность ещё правительство государство обязательно библиотека погода станция \
     путешествие Москва Наталья Новгород учительница маяк экспедиция Дмитрий расписание"
        .split_whitespace()
        .collect()
});

static CHINESE: Vocabulary = LazyLock::new(|| {
    "的 了 是 我 在 不 他 有 这 你 和 也 就 我们 说 都 人 一个 到 要 去 很 会 没有 上 什么 来 她 看 自己 \
     知道 时候 可以 现在 因为 所以 但是 已经 工作 问题 今天 朋友 觉得 时间 学校 孩子 喜欢 地方 开始 如果 \
     东西 事情 城市 明天 公司 老师 电话 天气 希望 历史 火车 房间 晚上 回答 经济 发展 医院 图书馆 飞机 \
     北京 上海 广州 灯塔 旅行 博物馆"
        .split_whitespace()
        .collect()
});

fn word(rng: &mut Rng, vocabulary: &Vocabulary) -> &'static str {
    // The offset keeps the first few words from taking over so small a vocabulary.
    let (first, last) = (3.0, vocabulary.len() as f64 + 3.0);
    let rank = first * f64::powf(last / first, rng.f64()) - first;
    vocabulary[(rank as usize).min(vocabulary.len() - 1)]
}

/// Any English word of four letters or more, in lower case.
pub fn name(rng: &mut Rng) -> String {
    loop {
        let word = pick(rng, &ENGLISH);
        if word.len() >= 4 {
            return word.to_lowercase();
        }
    }
}

fn sentence(rng: &mut Rng, vocabulary: &Vocabulary) -> String {
    let mut first = word(rng, vocabulary).chars();
    let mut line: String =
        first.next().into_iter().flat_map(char::to_uppercase).chain(first).collect();
    for _ in 0..rng.usize(3..22) {
        line += if rng.usize(..10) == 0 { ", " } else { " " };
        match rng.usize(..200) {
            0 => line += &rng.u32(2..2030).to_string(),
            1 => line += &format!("\"{} {}\"", word(rng, vocabulary), word(rng, vocabulary)),
            _ => line += word(rng, vocabulary),
        }
    }
    line + pick(rng, &[".", ".", ".", ".", "?", "!"])
}

pub fn english(rng: &mut Rng) -> String {
    sentence(rng, &ENGLISH)
}

pub fn russian(rng: &mut Rng) -> String {
    sentence(rng, &RUSSIAN)
}

pub fn chinese(rng: &mut Rng) -> String {
    let mut line = String::new();
    for _ in 0..rng.usize(4..24) {
        line += word(rng, &CHINESE);
        match rng.usize(..60) {
            0 => line += &format!("{}年{}月", rng.u32(1950..2030), rng.u32(1..=12)),
            1..8 => line += "，",
            _ => {}
        }
    }
    line + "。"
}
