BEGIN TRANSACTION;
CREATE TABLE adjustment (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER, 
	date DATE NOT NULL, 
	share FLOAT NOT NULL, 
	CONSTRAINT pk_adjustment PRIMARY KEY (id), 
	CONSTRAINT fk_adjustment_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id), 
	CONSTRAINT fk_adjustment_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "adjustment" VALUES(1,1,NULL,'2027-01-17',0.1);
INSERT INTO "adjustment" VALUES(2,2,NULL,'2027-01-17',0.1);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0012');
CREATE TABLE change (
	id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	who VARCHAR NOT NULL, 
	what VARCHAR NOT NULL, 
	request VARCHAR, 
	undone_by VARCHAR, 
	undoes INTEGER, imported BOOLEAN, effects VARCHAR, 
	CONSTRAINT pk_change PRIMARY KEY (id)
);
INSERT INTO "change" VALUES(1,'2027-01-12 15:00:00.027074','terminal','set language en',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(2,'2027-01-12 15:00:00.077632','terminal','import file.csv',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(3,'2027-01-12 15:00:00.143482','terminal','import file.csv',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(4,'2027-01-12 15:00:00.182745','terminal','import file.csv',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(5,'2027-01-12 15:00:00.280009','terminal','import file.csv',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(6,'2027-01-12 15:00:00.334402','terminal','import file.csv',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(7,'2027-01-12 15:00:00.374683','terminal','set flour limit 9kg',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(8,'2027-01-12 15:00:00.411501','terminal','closed every Monday',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(9,'2027-01-12 15:00:00.451068','terminal','event festival Aug 3',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(10,'2027-01-12 15:00:00.472913','terminal','preorder 抹茶 5 Friday',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(11,'2027-01-12 15:00:00.513221','terminal','stock flour 3kg',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(12,'2027-01-12 15:00:00.546079','terminal','ordered flour 2 bags',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(13,'2027-01-12 15:00:00.588199','terminal','adopt policy flour reorder at 6000',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(14,'2027-01-12 15:00:01.428368','terminal','save new "Yuzu" like 抹茶 from Jan 26',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(15,'2027-01-12 15:00:01.787235','terminal','set budget 9000',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(16,'2027-01-12 15:00:01.810490','terminal','add manager @USTAFF',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(17,'2027-01-12 15:00:01.842674','terminal','set location 35.33 136.87',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(18,'2027-01-12 15:00:01.983130','terminal','accept',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(19,'2027-01-12 15:00:02.025114','terminal','import file.csv',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(20,'2027-01-12 15:00:02.111857','terminal','set channel to Station',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(21,'2027-01-12 15:00:02.141864','terminal','subscribe',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(22,'2027-01-12 15:00:02.174857','terminal','sold 抹茶 21 left 2 at main',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(23,'2027-01-12 15:00:00.062308','terminal','set price 抹茶 240',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(24,'2027-01-12 15:00:00.220820','terminal','set price 抹茶 260',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(25,'2027-01-12 15:00:00.934776','terminal','accept',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(26,'2027-01-12 15:00:00.985302','terminal','抹茶 left 3 at main',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(27,'2027-01-12 15:00:00.096661','terminal','usual Yuzu 12',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(28,'2027-01-12 15:00:00.269665','terminal','adjust +10% 2027-01-17',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(29,'2027-01-12 15:00:00.386464','terminal','ignore 2027-01-11',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(30,'2027-01-12 15:00:00.488005','terminal','hours 2027-01-18 until 14:00',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(31,'2027-01-12 15:00:00.565261','terminal','hours 7:00 to 19:00',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(32,'2027-01-12 15:00:00.670286','terminal','preorder 抹茶 3 every Tuesday for "Tanaka" at main',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(33,'2027-01-12 15:00:00.803121','terminal','closed every Thursday from 2027-03-01',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(34,'2027-01-12 15:00:00.897823','terminal','set service Yuzu 90%',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(35,'2027-01-13 02:00:00.090641','terminal','import file.csv',NULL,NULL,NULL,1,'{"tables":[{"table":"sales","added":0,"changed":1}],"days":["2027-01-04","2027-01-04"],"items":[],"more":0}');
INSERT INTO "change" VALUES(36,'2027-01-13 02:00:00.672577','terminal','add member @UGUEST',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(37,'2027-01-13 02:00:00.721246','terminal','menu 2027-01-25 "唐揚げ弁当" at main',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(38,'2027-01-13 02:00:01.629442','terminal','so far 抹茶 3 at main',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(39,'2027-01-13 02:00:01.806157','terminal','set bake_minutes 抹茶 40',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(40,'2027-01-12 15:00:00.114211','terminal','sold 抹茶 7 yesterday at main',NULL,NULL,NULL,NULL,NULL);
CREATE TABLE changed_row (
	id INTEGER NOT NULL, 
	change_id INTEGER NOT NULL, 
	tbl VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	old VARCHAR, 
	CONSTRAINT pk_changed_row PRIMARY KEY (id)
);
INSERT INTO "changed_row" VALUES(1,1,'setting','["language"]',NULL);
INSERT INTO "changed_row" VALUES(2,2,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(3,2,'item','[2]',NULL);
INSERT INTO "changed_row" VALUES(4,2,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null}');
INSERT INTO "changed_row" VALUES(5,2,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(6,2,'item','[2]','{"id":2,"name":"小麦粉","key":"小麦粉","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null}');
INSERT INTO "changed_row" VALUES(7,2,'item','[2]',NULL);
INSERT INTO "changed_row" VALUES(8,3,'recipe','[1,2]',NULL);
INSERT INTO "changed_row" VALUES(9,4,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(10,4,'sale','[1,1,"2027-01-03",""]',NULL);
INSERT INTO "changed_row" VALUES(11,4,'sale','[1,1,"2027-01-04",""]',NULL);
INSERT INTO "changed_row" VALUES(12,4,'sale','[1,1,"2027-01-05",""]',NULL);
INSERT INTO "changed_row" VALUES(13,4,'sale','[1,1,"2027-01-06",""]',NULL);
INSERT INTO "changed_row" VALUES(14,4,'sale','[1,1,"2027-01-07",""]',NULL);
INSERT INTO "changed_row" VALUES(15,4,'sale','[1,1,"2027-01-08",""]',NULL);
INSERT INTO "changed_row" VALUES(16,4,'sale','[1,1,"2027-01-09",""]',NULL);
INSERT INTO "changed_row" VALUES(17,4,'sale','[1,1,"2027-01-10",""]',NULL);
INSERT INTO "changed_row" VALUES(18,4,'sale','[1,1,"2027-01-11",""]',NULL);
INSERT INTO "changed_row" VALUES(19,4,'sale','[1,1,"2027-01-12",""]',NULL);
INSERT INTO "changed_row" VALUES(20,5,'weather','[1]',NULL);
INSERT INTO "changed_row" VALUES(21,6,'own_forecast','[1,1,"2027-01-20"]',NULL);
INSERT INTO "changed_row" VALUES(22,7,'plan_limit','[1]',NULL);
INSERT INTO "changed_row" VALUES(23,8,'opening','[1]',NULL);
INSERT INTO "changed_row" VALUES(24,9,'event','[1,"2027-08-03","festival"]',NULL);
INSERT INTO "changed_row" VALUES(25,10,'preorder','[1,1,"2027-01-15"]',NULL);
INSERT INTO "changed_row" VALUES(26,11,'stock_entry','[1]',NULL);
INSERT INTO "changed_row" VALUES(27,12,'open_order','[1]',NULL);
INSERT INTO "changed_row" VALUES(28,13,'reorder_rule','[1,2]',NULL);
INSERT INTO "changed_row" VALUES(29,14,'item','[3]',NULL);
INSERT INTO "changed_row" VALUES(30,14,'saved_launch','[1,3]',NULL);
INSERT INTO "changed_row" VALUES(31,15,'setting','["budget:1"]',NULL);
INSERT INTO "changed_row" VALUES(32,16,'manager','["USTAFF"]',NULL);
INSERT INTO "changed_row" VALUES(33,17,'shop','[1]','{"id":1,"name":"main","key":"main","latitude":null,"longitude":null}');
INSERT INTO "changed_row" VALUES(34,17,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(35,18,'sale','[1,1,"2027-01-15",""]',NULL);
INSERT INTO "changed_row" VALUES(36,19,'shop','[2]',NULL);
INSERT INTO "changed_row" VALUES(37,19,'sale','[2,1,"2027-01-12",""]',NULL);
INSERT INTO "changed_row" VALUES(38,19,'setting','["columns:tag|ware|stk|shop"]',NULL);
INSERT INTO "changed_row" VALUES(39,20,'channel','["C1"]',NULL);
INSERT INTO "changed_row" VALUES(40,21,'schedule','[1]',NULL);
INSERT INTO "changed_row" VALUES(41,21,'schedule','[2]',NULL);
INSERT INTO "changed_row" VALUES(42,22,'sale','[1,1,"2027-01-13",""]',NULL);
INSERT INTO "changed_row" VALUES(43,23,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":"個","aliases":"matcha","price":300.0,"cost":90.0,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null}');
INSERT INTO "changed_row" VALUES(44,23,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(45,23,'price_change','[1,"2027-01-14"]',NULL);
INSERT INTO "changed_row" VALUES(46,24,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":"個","aliases":"matcha","price":240.0,"cost":90.0,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null}');
INSERT INTO "changed_row" VALUES(47,24,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(48,24,'price_change','[1,"2027-01-14"]','{"item_id":1,"date":"2027-01-14","old":300.0,"new":240.0}');
INSERT INTO "changed_row" VALUES(49,24,'price_change','[1,"2027-01-14"]',NULL);
INSERT INTO "changed_row" VALUES(50,25,'sale','[1,1,"2027-01-13",""]','{"shop_id":1,"item_id":1,"date":"2027-01-13","run":"","sold":21.0,"made":23.0,"leftover":2.0,"sold_out":null,"price":null,"cost":null,"promo":null,"stores":null,"typed":1,"partial":0,"noted":1,"planned":null,"derived":null,"discarded":null}');
INSERT INTO "changed_row" VALUES(51,25,'sale','[1,1,"2027-01-13",""]',NULL);
INSERT INTO "changed_row" VALUES(52,26,'sale','[1,1,"2027-01-13",""]','{"shop_id":1,"item_id":1,"date":"2027-01-13","run":"","sold":21.0,"made":23.0,"leftover":2.0,"sold_out":null,"price":null,"cost":null,"promo":null,"stores":null,"typed":1,"partial":0,"noted":1,"planned":27.0,"derived":"made","discarded":null}');
INSERT INTO "changed_row" VALUES(53,26,'sale','[1,1,"2027-01-13",""]',NULL);
INSERT INTO "changed_row" VALUES(54,27,'usual_sales','[1,3,-1]',NULL);
INSERT INTO "changed_row" VALUES(55,27,'usual_sales','[2,3,-1]',NULL);
INSERT INTO "changed_row" VALUES(56,28,'adjustment','[1]',NULL);
INSERT INTO "changed_row" VALUES(57,28,'adjustment','[2]',NULL);
INSERT INTO "changed_row" VALUES(58,29,'ignored_day','[1,"2027-01-11"]',NULL);
INSERT INTO "changed_row" VALUES(59,29,'ignored_day','[2,"2027-01-11"]',NULL);
INSERT INTO "changed_row" VALUES(60,30,'day_hours','[1,"2027-01-18"]',NULL);
INSERT INTO "changed_row" VALUES(61,30,'day_hours','[2,"2027-01-18"]',NULL);
INSERT INTO "changed_row" VALUES(62,31,'shop','[1]','{"id":1,"name":"main","key":"main","latitude":35.33,"longitude":136.87,"opens":null,"closes":null,"lean":null}');
INSERT INTO "changed_row" VALUES(63,31,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(64,31,'shop','[2]','{"id":2,"name":"Station","key":"station","latitude":null,"longitude":null,"opens":null,"closes":null,"lean":null}');
INSERT INTO "changed_row" VALUES(65,31,'shop','[2]',NULL);
INSERT INTO "changed_row" VALUES(66,32,'standing_order','[1]',NULL);
INSERT INTO "changed_row" VALUES(67,33,'opening','[2]',NULL);
INSERT INTO "changed_row" VALUES(68,33,'opening','[3]',NULL);
INSERT INTO "changed_row" VALUES(69,34,'item','[3]','{"id":3,"name":"Yuzu","key":"yuzu","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null,"made_to_order":null,"service":null}');
INSERT INTO "changed_row" VALUES(70,34,'item','[3]',NULL);
INSERT INTO "changed_row" VALUES(71,35,'sale','[1,1,"2027-01-04",""]','{"shop_id":1,"item_id":1,"date":"2027-01-04","run":"","sold":9.0,"made":null,"leftover":null,"sold_out":null,"price":null,"cost":null,"promo":null,"stores":null,"typed":0,"partial":0,"noted":0,"planned":null,"derived":null,"discarded":null,"sold_out_minute":null,"discount":null,"times":null}');
INSERT INTO "changed_row" VALUES(72,35,'sale','[1,1,"2027-01-04",""]',NULL);
INSERT INTO "changed_row" VALUES(73,36,'named_member','["UGUEST"]',NULL);
INSERT INTO "changed_row" VALUES(74,37,'item','[4]',NULL);
INSERT INTO "changed_row" VALUES(75,37,'menu_entry','[1,4,"2027-01-25"]',NULL);
INSERT INTO "changed_row" VALUES(76,38,'so_far','[1,1,"2027-01-13"]',NULL);
INSERT INTO "changed_row" VALUES(77,39,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":"個","aliases":"matcha","price":260.0,"cost":90.0,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null,"made_to_order":null,"service":null,"paused":null,"resumed":null,"bake_minutes":null}');
INSERT INTO "changed_row" VALUES(78,39,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(79,40,'sale','[1,1,"2027-01-12",""]','{"shop_id":1,"item_id":1,"date":"2027-01-12","run":"","sold":21.0,"made":null,"leftover":null,"sold_out":null,"price":null,"cost":null,"promo":null,"stores":null,"typed":0,"partial":0,"noted":0,"planned":null,"derived":null,"discarded":null,"sold_out_minute":null,"discount":null,"times":null}');
INSERT INTO "changed_row" VALUES(80,40,'sale','[1,1,"2027-01-12",""]',NULL);
CREATE TABLE channel (
	id VARCHAR NOT NULL, 
	shop_id INTEGER NOT NULL, 
	CONSTRAINT pk_channel PRIMARY KEY (id), 
	CONSTRAINT fk_channel_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "channel" VALUES('C1',2);
CREATE TABLE conversation (
	"key" VARCHAR NOT NULL, 
	day DATE NOT NULL, 
	state VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation PRIMARY KEY ("key")
);
INSERT INTO "conversation" VALUES('details:test','2027-01-13','["Yuzu: from your estimate, with no sales yet.", "Model: pooled (learns from all your items).", "No weather has been fetched yet, so typical weather is assumed."]');
INSERT INTO "conversation" VALUES('details:#da68121c','2027-01-13','["Yuzu: from your estimate, with no sales yet.", "Mon 18 Jan is a short day, so I expect 58% of the usual."]');
INSERT INTO "conversation" VALUES('details:#4f53cda1','2027-01-13','[]');
INSERT INTO "conversation" VALUES('test','2027-01-13','{"question": {"kind": "Forecast", "fields": {"shop": 1, "dates": ["2027-01-15"], "items": [], "model": null, "changes": [], "without": [], "sure": null}}, "choices": [], "proposal": null, "failed": false, "pending": null, "last_answer": {"kind": "Forecast", "fields": {"shop": 1, "dates": ["2027-01-15"], "items": [], "model": null, "changes": [], "without": [], "sure": null}}, "earlier": {"kind": "Forecast", "items": [], "dates": ["2027-01-15"], "amount": null, "is_change": false}, "lessons": {}, "language": "en"}');
INSERT INTO "conversation" VALUES('details:#5a73a24b','2027-01-13','["\u62b9\u8336 has a new price, but its sales cannot tell what that does, so I left its demand as it was.", "Yuzu: from your estimate, with no sales yet.", "Model: pooled (learns from all your items).", "\u62b9\u8336: at most 10 days of sales so far, so the range is wide. It narrows as sales come in, or if you import older ones.", "No weather has been fetched yet, so typical weather is assumed.", "These figures are only for today''s advice. Give the whole day''s at closing, as usual."]');
INSERT INTO "conversation" VALUES('details:#92a41c56','2027-01-13','["Yuzu: from your estimate, with no sales yet.", "Model: pooled (learns from all your items).", "No weather has been fetched yet, so typical weather is assumed."]');
CREATE TABLE conversation_lesson (
	kind VARCHAR NOT NULL, 
	typed VARCHAR NOT NULL, 
	meaning VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation_lesson PRIMARY KEY (kind, typed)
);
INSERT INTO "conversation_lesson" VALUES('name','yuzupan','yuzu');
CREATE TABLE conversation_miss (
	id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	who VARCHAR NOT NULL, 
	text VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation_miss PRIMARY KEY (id)
);
INSERT INTO "conversation_miss" VALUES(1,'2027-01-13','terminal','forecast yuzupan');
CREATE TABLE day_hours (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	opens INTEGER, 
	closes INTEGER, 
	CONSTRAINT pk_day_hours PRIMARY KEY (shop_id, date), 
	CONSTRAINT fk_day_hours_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "day_hours" VALUES(1,'2027-01-18',NULL,840);
INSERT INTO "day_hours" VALUES(2,'2027-01-18',NULL,840);
CREATE TABLE event (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	name VARCHAR NOT NULL, 
	CONSTRAINT pk_event PRIMARY KEY (shop_id, date, name), 
	CONSTRAINT fk_event_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "event" VALUES(1,'2027-08-03','festival');
CREATE TABLE ignored_day (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	CONSTRAINT pk_ignored_day PRIMARY KEY (shop_id, date), 
	CONSTRAINT fk_ignored_day_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "ignored_day" VALUES(1,'2027-01-11');
INSERT INTO "ignored_day" VALUES(2,'2027-01-11');
CREATE TABLE inbox_file (
	path VARCHAR NOT NULL, 
	stamp VARCHAR NOT NULL, 
	digest VARCHAR NOT NULL, 
	trouble VARCHAR, 
	again_at INTEGER, 
	PRIMARY KEY (path)
);
INSERT INTO "inbox_file" VALUES('sales.csv','120 1799000000','made-up',NULL,NULL);
CREATE TABLE item (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	category VARCHAR, 
	unit VARCHAR, 
	aliases VARCHAR, 
	price FLOAT, 
	cost FLOAT, 
	salvage FLOAT, 
	batch FLOAT, 
	min FLOAT, 
	max FLOAT, 
	prep_days INTEGER, 
	shelf_life INTEGER, 
	stock FLOAT, 
	stock_date DATE, 
	pack FLOAT, 
	min_order FLOAT, 
	min_stock FLOAT, 
	max_stock FLOAT, 
	lead_days INTEGER, 
	order_days VARCHAR, 
	holding_cost FLOAT, 
	substitute VARCHAR, 
	supplier VARCHAR, 
	model VARCHAR, 
	discontinued DATE, made_here BOOLEAN, made_to_order BOOLEAN, service FLOAT, paused DATE, resumed DATE, bake_minutes INTEGER, 
	CONSTRAINT pk_item PRIMARY KEY (id), 
	CONSTRAINT uq_item_key UNIQUE ("key")
);
INSERT INTO "item" VALUES(1,'抹茶','抹茶',NULL,'個','matcha',260.0,90.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,40);
INSERT INTO "item" VALUES(2,'小麦粉','小麦粉',NULL,'g','flour',NULL,0.3,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1000.0,NULL,NULL,NULL,1,'Wed Sat',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "item" VALUES(3,'Yuzu','yuzu',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0.9,NULL,NULL,NULL);
INSERT INTO "item" VALUES(4,'唐揚げ弁当','唐揚げ弁当',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE manager (
	user VARCHAR NOT NULL, 
	CONSTRAINT pk_manager PRIMARY KEY (user)
);
INSERT INTO "manager" VALUES('USTAFF');
CREATE TABLE menu_entry (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	CONSTRAINT pk_menu_entry PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_menu_entry_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_menu_entry_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "menu_entry" VALUES(1,4,'2027-01-25');
CREATE TABLE named_member (
	user VARCHAR NOT NULL, 
	CONSTRAINT pk_named_member PRIMARY KEY (user)
);
INSERT INTO "named_member" VALUES('UGUEST');
CREATE TABLE open_order (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	arrives DATE NOT NULL, 
	CONSTRAINT pk_open_order PRIMARY KEY (id), 
	CONSTRAINT fk_open_order_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_open_order_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "open_order" VALUES(1,1,2,2000.0,'2027-01-14');
CREATE TABLE opening (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	date DATE, 
	weekday INTEGER, 
	nth INTEGER, 
	holidays BOOLEAN NOT NULL, 
	open BOOLEAN NOT NULL, since DATE, 
	CONSTRAINT pk_opening PRIMARY KEY (id), 
	CONSTRAINT fk_opening_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "opening" VALUES(1,1,NULL,0,NULL,0,0,NULL);
INSERT INTO "opening" VALUES(2,1,NULL,3,NULL,0,0,'2027-03-01');
INSERT INTO "opening" VALUES(3,2,NULL,3,NULL,0,0,'2027-03-01');
CREATE TABLE own_forecast (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	days INTEGER NOT NULL, 
	mean FLOAT NOT NULL, 
	sd FLOAT, 
	CONSTRAINT pk_own_forecast PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_own_forecast_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_own_forecast_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "own_forecast" VALUES(1,1,'2027-01-20',1,25.0,4.0);
CREATE TABLE plan_limit (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	item_id INTEGER, 
	weekday INTEGER, 
	most FLOAT NOT NULL, date DATE, 
	CONSTRAINT pk_plan_limit PRIMARY KEY (id), 
	CONSTRAINT fk_plan_limit_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_plan_limit_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "plan_limit" VALUES(1,1,'use',2,NULL,9000.0,NULL);
CREATE TABLE preorder (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	amount FLOAT NOT NULL, customers VARCHAR, 
	CONSTRAINT pk_preorder PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_preorder_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_preorder_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "preorder" VALUES(1,1,'2027-01-15',5.0,NULL);
CREATE TABLE price_change (
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	old FLOAT NOT NULL, 
	new FLOAT NOT NULL, 
	CONSTRAINT pk_price_change PRIMARY KEY (item_id, date), 
	CONSTRAINT fk_price_change_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "price_change" VALUES(1,'2027-01-14',300.0,260.0);
CREATE TABLE proposal (
	id VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	lines VARCHAR NOT NULL, 
	basis VARCHAR NOT NULL, 
	last_day DATE NOT NULL, 
	shown INTEGER NOT NULL, 
	accepted_in INTEGER, 
	CONSTRAINT pk_proposal PRIMARY KEY (id)
);
INSERT INTO "proposal" VALUES('b55166f2','plan','[[1, 1, "2027-01-15", 32.0]]','','2027-01-15',1,18);
INSERT INTO "proposal" VALUES('a5e3f243','plan','[[1, 1, "2027-01-13", 27.0]]','','2027-01-13',2,25);
CREATE TABLE recipe (
	item_id INTEGER NOT NULL, 
	ingredient_id INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	CONSTRAINT pk_recipe PRIMARY KEY (item_id, ingredient_id), 
	CONSTRAINT fk_recipe_ingredient_id FOREIGN KEY(ingredient_id) REFERENCES item (id), 
	CONSTRAINT fk_recipe_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "recipe" VALUES(1,2,50.0);
CREATE TABLE reorder_rule (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	levels VARCHAR NOT NULL, 
	lot FLOAT NOT NULL, 
	order_days VARCHAR, allowed FLOAT, claimed FLOAT, daily_use FLOAT, 
	CONSTRAINT pk_reorder_rule PRIMARY KEY (shop_id, item_id), 
	CONSTRAINT fk_reorder_rule_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_reorder_rule_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "reorder_rule" VALUES(1,2,'reorder_point','[6000.0]',4000.0,'Wed Sat',NULL,NULL,NULL);
CREATE TABLE sale (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	run VARCHAR NOT NULL, 
	sold FLOAT, 
	made FLOAT, 
	leftover FLOAT, 
	sold_out BOOLEAN, 
	price FLOAT, 
	cost FLOAT, 
	promo FLOAT, 
	stores FLOAT, 
	typed BOOLEAN DEFAULT '0' NOT NULL, 
	partial BOOLEAN DEFAULT '0' NOT NULL, 
	noted BOOLEAN DEFAULT '0' NOT NULL, planned FLOAT, derived VARCHAR, discarded BOOLEAN, sold_out_minute INTEGER, discount FLOAT, times VARCHAR, 
	CONSTRAINT pk_sale PRIMARY KEY (shop_id, item_id, date, run), 
	CONSTRAINT fk_sale_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_sale_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
)
 WITHOUT ROWID

;
INSERT INTO "sale" VALUES(1,1,'2027-01-03','',22.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-04','',3.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,'NwEAAABAZAEAAIA/');
INSERT INTO "sale" VALUES(1,1,'2027-01-05','',21.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-06','',25.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-07','',26.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-08','',23.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-09','',26.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-10','',17.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-11','',22.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-12','',7.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-13','',21.0,24.0,3.0,NULL,NULL,NULL,NULL,NULL,1,0,1,27.0,'made',NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-15','',NULL,32.0,NULL,NULL,NULL,NULL,NULL,NULL,1,0,1,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(2,1,'2027-01-12','',3.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE sales_period (
	shop_id INTEGER NOT NULL, 
	first DATE NOT NULL, 
	last DATE NOT NULL, 
	CONSTRAINT pk_sales_period PRIMARY KEY (shop_id, first, last), 
	CONSTRAINT fk_sales_period_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "sales_period" VALUES(1,'2027-01-03','2027-01-12');
INSERT INTO "sales_period" VALUES(2,'2027-01-12','2027-01-12');
CREATE TABLE sales_stamp (
	shop_id INTEGER NOT NULL, 
	since DATE NOT NULL, 
	stamp VARCHAR NOT NULL, 
	PRIMARY KEY (shop_id, since)
);
INSERT INTO "sales_stamp" VALUES(1,'2027-01-12','21b1af45078b4525');
CREATE TABLE saved_launch (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	start DATE NOT NULL, 
	stores FLOAT NOT NULL, 
	like_id INTEGER, 
	CONSTRAINT pk_saved_launch PRIMARY KEY (shop_id, item_id), 
	CONSTRAINT fk_saved_launch_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_saved_launch_like_id FOREIGN KEY(like_id) REFERENCES item (id), 
	CONSTRAINT fk_saved_launch_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "saved_launch" VALUES(1,3,'2027-01-26',1.0,1);
CREATE TABLE schedule (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	text VARCHAR NOT NULL, 
	weekdays VARCHAR NOT NULL, 
	monthday INTEGER, 
	minute INTEGER NOT NULL, 
	keeps BOOLEAN NOT NULL, 
	channel VARCHAR, 
	owner VARCHAR NOT NULL, 
	done_for DATE NOT NULL
);
INSERT INTO "schedule" VALUES(1,'"Station" weekly report','Mon',NULL,420,1,'C1','terminal','2027-01-11');
INSERT INTO "schedule" VALUES(2,'"Station" order','Mon',NULL,425,1,'C1','terminal','2027-01-11');
CREATE TABLE setting (
	"key" VARCHAR NOT NULL, 
	value VARCHAR NOT NULL, 
	CONSTRAINT pk_setting PRIMARY KEY ("key")
);
INSERT INTO "setting" VALUES('language','en');
INSERT INTO "setting" VALUES('_data_version','a7f7395193efb8e2');
INSERT INTO "setting" VALUES('budget:1','9000.0');
INSERT INTO "setting" VALUES('_weather_fetched:1','');
INSERT INTO "setting" VALUES('_weather_failed:1','');
INSERT INTO "setting" VALUES('columns:tag|ware|stk|shop','{"date": "Tag", "item": "Ware", "sold": "Stk"}');
INSERT INTO "setting" VALUES('_notes_told:terminal:1','{"cdf9415ef98f": "2027-01-13", "7aa88eaa59ee": "2027-01-13", "a778e4f32df2": "2027-01-13"}');
INSERT INTO "setting" VALUES('_data_version:1','72a234f9f2a50f03');
CREATE TABLE shop (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	latitude FLOAT, 
	longitude FLOAT, opens INTEGER, closes INTEGER, lean INTEGER, 
	CONSTRAINT pk_shop PRIMARY KEY (id), 
	CONSTRAINT uq_shop_key UNIQUE ("key")
);
INSERT INTO "shop" VALUES(1,'main','main',35.33,136.87,420,1140,NULL);
INSERT INTO "shop" VALUES(2,'Station','station',NULL,NULL,420,1140,NULL);
CREATE TABLE so_far (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	sold FLOAT, 
	sold_minute INTEGER, 
	on_hand FLOAT, 
	on_hand_minute INTEGER, 
	made FLOAT, 
	CONSTRAINT pk_so_far PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_so_far_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_so_far_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "so_far" VALUES(1,1,'2027-01-13',3.0,660,NULL,NULL,NULL);
CREATE TABLE standing_order (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	weekday INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	customer VARCHAR, 
	since DATE NOT NULL, 
	until DATE, 
	CONSTRAINT pk_standing_order PRIMARY KEY (id), 
	CONSTRAINT fk_standing_order_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id), 
	CONSTRAINT fk_standing_order_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "standing_order" VALUES(1,1,1,1,3.0,'Tanaka','2027-01-14',NULL);
CREATE TABLE stock_entry (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	kind VARCHAR NOT NULL, 
	amount FLOAT NOT NULL, 
	at_closing BOOLEAN NOT NULL, backdated BOOLEAN, 
	CONSTRAINT pk_stock_entry PRIMARY KEY (id), 
	CONSTRAINT fk_stock_entry_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_stock_entry_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "stock_entry" VALUES(1,1,2,'2027-01-13','count',3000.0,0,NULL);
CREATE TABLE stored_forecast (
	shop_id INTEGER NOT NULL, 
	model VARCHAR NOT NULL, 
	made_on DATE NOT NULL, 
	version VARCHAR NOT NULL, 
	arrays BLOB NOT NULL, 
	CONSTRAINT pk_stored_forecast PRIMARY KEY (shop_id, model, made_on), 
	CONSTRAINT fk_stored_forecast_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "stored_forecast" VALUES(1,'record','2027-01-13','9:5f3825f3838fdca9:894d5867b50190aaa84480ea6b100cfc',X'504B03042D0000000000000021003E9A145EFFFFFFFFFFFFFFFF0C0014006974656D5F6964732E6E70790100100088000000000000008800000000000000934E554D5059010076007B276465736372273A20273C6938272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A0100000000000000504B03042D000000000000002100DE8DC7C0FFFFFFFFFFFFFFFF090014006B6E6F74732E6E707901001000A002000000000000A002000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C20382C203137292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A9AC3F73F4C0F5A40C131A740386FEC4005601E411C124C41E14D7F41AA099C413A31BB41A11DDD4170E700427AA21442F0BF2942D23F40421F225842D7667142FD068642E3B41F4022DD7F40DEBFB9405A4EFD40014D25416DD15041389A8041053B9B411D4BB84181CAD74130B9F941960B0F42397222428210374270E64C4205F463423F397C42A55EBF3F67E23140EE338C40D99FC9407A9A08419F7931415C6D5F41D93A89415049A54112E2C3412105E5413E590442117517420BD62B422A7C414270675842DB9770422199DD3F54524A403F329E408681E240800B194157794641478A7941281F9941BA4AB841D847DA418316FF415E5B134240942842E8353F42574057428DB37042C4C7854246E62C3F6569DC3FC255464060CE9940D604DB402267134154953E41020D6F411667924169ECAF417916D04147E5F2416A2C0C428F38204213973542F5474C42374B64427B8992BE369F563E75827E3FCE52044086805B40E294A24045A7E040B6FB1341AB423C41822869419D568D416A68A841A8C9C541577AE5413BBD034204E5154285342942D586803ECF86903F7FF315402221794028E6B84084FAFF40D3E62841C72F57410F6C8541EBEFA1417923C141B806E341D5CC0342266E17424F672C4252B842422D615A4296CC5B3F7EFD0340914469402F64B3407244FE4089A12A4108305C41DBE6894148BDA8414E9BCA41EA80EF410FB70B4274312142A52F3842A2B150426AB76A427F208342504B03042D000000000000002100212CF904FFFFFFFFFFFFFFFF0D0014006C6173745F73616C652E6E70790100100088000000000000008800000000000000934E554D5059010076007B276465736372273A20273C4D385B445D272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A5F51000000000000504B01022D032D0000000000000021003E9A145E88000000880000000C00000000000000000000008001000000006974656D5F6964732E6E7079504B01022D032D000000000000002100DE8DC7C0A0020000A00200000900000000000000000000008001C60000006B6E6F74732E6E7079504B01022D032D000000000000002100212CF90488000000880000000D00000000000000000000008001A10300006C6173745F73616C652E6E7079504B05060000000003000300AC000000680400000000');
CREATE TABLE task (
	"key" VARCHAR NOT NULL, 
	request VARCHAR, 
	due DATETIME NOT NULL, 
	expires DATETIME NOT NULL, 
	tries INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	sending BOOLEAN NOT NULL, 
	channel VARCHAR, 
	ts VARCHAR, 
	CONSTRAINT pk_task PRIMARY KEY ("key")
);
INSERT INTO "task" VALUES('C1:1800000000.000001','{"text": "help", "channel": "C1", "user": "USTAFF", "conversation": null, "thread": null, "kind": "message", "response_url": null, "shared": false, "source": null, "files": [], "pasted": [], "values": {}}','2027-01-13 00:00:00.000000','2027-01-14 00:00:00.000000',0,0,0,NULL,NULL);
CREATE TABLE till_day (
	shop_id INTEGER NOT NULL, 
	day INTEGER NOT NULL, 
	outdated BOOLEAN NOT NULL, 
	PRIMARY KEY (shop_id, day), 
	FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "till_day" VALUES(1,739985,0);
CREATE TABLE till_outlet (
	id INTEGER NOT NULL, 
	till VARCHAR NOT NULL, 
	code VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	timezone VARCHAR NOT NULL, 
	shop_id INTEGER, 
	since DATE NOT NULL, 
	fetched_to INTEGER NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "till_outlet" VALUES(1,'square','L1','main','Asia/Tokyo',1,'2027-01-04',1799000000);
CREATE TABLE till_product (
	id INTEGER NOT NULL, 
	till VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	unit VARCHAR NOT NULL, 
	category VARCHAR, 
	PRIMARY KEY (id)
);
INSERT INTO "till_product" VALUES(1,'square','抹茶','',NULL);
CREATE TABLE till_receipt (
	id INTEGER NOT NULL, 
	outlet_id INTEGER NOT NULL, 
	day INTEGER NOT NULL, 
	minute INTEGER NOT NULL, 
	dated_by_till BOOLEAN NOT NULL, 
	lines VARCHAR NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(outlet_id) REFERENCES till_outlet (id)
);
INSERT INTO "till_receipt" VALUES(7,1,739985,550,0,'[[1,2,342]]');
CREATE TABLE trading_day (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	PRIMARY KEY (shop_id, date)
);
INSERT INTO "trading_day" VALUES(1,'2027-01-03');
INSERT INTO "trading_day" VALUES(1,'2027-01-04');
INSERT INTO "trading_day" VALUES(1,'2027-01-05');
INSERT INTO "trading_day" VALUES(1,'2027-01-06');
INSERT INTO "trading_day" VALUES(1,'2027-01-07');
INSERT INTO "trading_day" VALUES(1,'2027-01-08');
INSERT INTO "trading_day" VALUES(1,'2027-01-09');
INSERT INTO "trading_day" VALUES(1,'2027-01-10');
INSERT INTO "trading_day" VALUES(1,'2027-01-11');
INSERT INTO "trading_day" VALUES(2,'2027-01-12');
INSERT INTO "trading_day" VALUES(1,'2027-01-12');
INSERT INTO "trading_day" VALUES(1,'2027-01-13');
CREATE TABLE usual_sales (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	weekday INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	CONSTRAINT pk_usual_sales PRIMARY KEY (shop_id, item_id, weekday), 
	CONSTRAINT fk_usual_sales_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id), 
	CONSTRAINT fk_usual_sales_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "usual_sales" VALUES(1,3,-1,12.0);
INSERT INTO "usual_sales" VALUES(2,3,-1,12.0);
CREATE TABLE weather (
	id INTEGER NOT NULL, 
	shop_id INTEGER, 
	date DATE NOT NULL, 
	temperature FLOAT, 
	humidity FLOAT, 
	rain FLOAT, 
	source VARCHAR NOT NULL, 
	CONSTRAINT pk_weather PRIMARY KEY (id), 
	CONSTRAINT fk_weather_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "weather" VALUES(1,NULL,'2027-01-12',4.5,NULL,0.0,'file');
CREATE TABLE worked_out (
	shop_id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	version VARCHAR NOT NULL, 
	arrays BLOB NOT NULL, 
	PRIMARY KEY (shop_id, name)
);
INSERT INTO "worked_out" VALUES(1,'lesson','9 5f3825f3838fdca9 2027-01-13',X'504B03042D000000000000002100B1C348BEFFFFFFFFFFFFFFFF0A0014006469676573742E6E70790100100000010000000000000001000000000000934E554D5059010076007B276465736372273A20273C553332272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A6500000031000000360000006200000038000000630000003900000035000000610000003200000063000000350000003600000061000000640000006600000066000000610000003000000061000000650000006500000032000000390000003800000034000000310000006300000066000000640000006100000039000000504B01022D032D000000000000002100B1C348BE00010000000100000A00000000000000000000008001000000006469676573742E6E7079504B05060000000001000100380000003C0100000000');
INSERT INTO "worked_out" VALUES(2,'lesson','9 e40a7088f3e3cf78 2027-01-13',X'504B03042D000000000000002100FAF5B860FFFFFFFFFFFFFFFF0A0014006469676573742E6E70790100100000010000000000000001000000000000934E554D5059010076007B276465736372273A20273C553332272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A6400000039000000310000006100000061000000370000003100000065000000620000003200000034000000640000003900000032000000660000003700000066000000340000003500000031000000660000003000000032000000330000006500000061000000360000006100000033000000340000003000000030000000504B01022D032D000000000000002100FAF5B86000010000000100000A00000000000000000000008001000000006469676573742E6E7079504B05060000000001000100380000003C0100000000');
CREATE INDEX ix_change_request ON change (request);
CREATE INDEX ix_changed_row_change_id ON changed_row (change_id);
CREATE INDEX ix_conversation_day ON conversation (day);
CREATE INDEX ix_task_expires ON task (expires);
CREATE INDEX ix_stock_entry_shop_id ON stock_entry (shop_id);
CREATE INDEX ix_weather_date ON weather (date);
CREATE INDEX ix_till_receipt_day ON till_receipt (outlet_id, day);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('schedule',2);
COMMIT;
